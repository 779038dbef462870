# Bash completion for pleat-bench. Options, peers, workloads and shapes come from its own --help.
# shellcheck shell=bash

_pleat_bench() {
    local current=$2 previous=$3 words help
    if ((COMP_CWORD == 1)); then
        mapfile -t COMPREPLY < <(compgen -W \
            "faults compare pages sheets geometry shapes schemes --help --version" -- "$current")
        return
    fi
    help=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null)
    case $previous in
        --peers) words=$(sed -n 's/.*--peers [^[]*\[\(.*\)\].*/\1/p' <<<"$help" | tr , ' ') ;;
        --work) words=$(sed -n '/^Workloads:/,/^$/s/^  \([^ ]*\).*/\1/p' <<<"$help") ;;
        --shapes) words=$(sed -n '/^Shapes:/,/^$/s/^  \([^ ]*\).*/\1/p' <<<"$help") ;;
        --data) words="points intervals" ;;
        --keys) words="uniform lognormal bursty" ;;
        *) [[ $current == -* ]] && words=$(grep -oE -- '--[a-z][a-z-]*' <<<"$help" | sort -u) ;;
    esac
    # In a list, only the last item is completed. With no match, bash offers file names.
    local last=${current##*,}
    mapfile -t COMPREPLY < <(compgen -P "${current%"$last"}" -W "$words" -- "$last")
}

complete -o default -F _pleat_bench pleat-bench
