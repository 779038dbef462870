// Feeds one command's syntax to CLI11, and writes the help.
#include "arguments.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <charconv>

#include <pleat/probes.hpp>
#include <pleat/store.hpp>
#include <pleat/text/chars.hpp>
#include <pleat/text/escape.hpp>

#include "failure.hpp"
#include "syntax.hpp"

namespace pleat::cli {
namespace {

/// Put before a word that CLI11 must take as it is, such as the key -.5.
constexpr char literal_mark = '\x01';

std::string protect(const std::string& word) {
    const bool negative =
        word.size() > 1 && word[0] == '-' &&
        (is_digit(word[1]) || word[1] == '.' || is_one_of(word, {"-inf", "-infinity", "-nan"}));
    const bool special = word.empty() || word == "++" || word[0] == '[' || word[0] == literal_mark;
    return negative || special ? literal_mark + word : word;
}

std::string name_of_option(const OptionSyntax& option) {
    return std::string(option.id.substr(0, option.id.find(':')));
}

/// Options of which at most one may be given. Most sets hold a single option.
struct Rivals {
    std::vector<const OptionSyntax*> options;
    bool required = false;
};

std::vector<Rivals> options_of(const CommandSyntax& command) {
    std::vector<Rivals> all;
    for (std::string_view rest = command.options; !rest.empty();) {
        std::string_view ids = take_until(rest, ' ');
        Rivals& rivals = all.emplace_back();
        rivals.required = take(ids, "!");
        while (!ids.empty()) rivals.options.push_back(&option_syntax(take_until(ids, '|')));
    }
    return all;
}

void write_examples(std::string_view examples, Output& out) {
    out.line("\nExamples:");
    while (!examples.empty()) out.line("  {}", take_until(examples, '\n'));
}

void write_overview(Output& out) {
    out.line("Pleat finds the records whose keys lie within a distance of a key.\n");
    out.line("Usage: pleat COMMAND STORE [ARGUMENTS]\n       pleat COMMAND --help");
    out.line("       pleat --version\n\nCommands:");
    for (const auto& command : command_syntax())
        out.line("  {:9}{}", command.name, command.summary);
    write_examples(
        "pleat import quotes.pleat quotes.csv --key time\n"
        "pleat near quotes.pleat 2016-05-25T13:30:00Z --delta 500ms --cost\n"
        "pleat join quotes.pleat trades.csv --on time --direction backward",
        out);
    out.line(
        "\nExit status: 0 done (also with no match), 1 failed or damage found, 2 wrong usage.");
}

void write_help(const CommandSyntax& command, Output& out) {
    constexpr std::size_t column = 22;
    std::string usage;
    std::string details;
    for (const Rivals& rivals : options_of(command)) {
        for (const OptionSyntax* option : rivals.options) {
            std::string form = name_of_option(*option);
            if (!option->value.empty()) form += fmt::format(" {}", option->value);
            if (rivals.required && option == rivals.options[0]) usage += " " + form;
            if (!rivals.required && form[0] != '-') usage += " [" + form + "]";
            if (form.size() >= column) form += "\n" + std::string(column + 2, ' ');
            details += fmt::format("  {:{}}{}\n", form, column, option->help);
        }
    }
    out.line("{}.\n\nUsage: pleat {}{} [OPTIONS]\n\n{}  {:{}}Show this help", command.summary,
             command.name, usage, details, "-h, --help", column);
    write_examples(command.examples, out);
}

CLI::Option* add_option(CLI::App& app, const OptionSyntax& option, Arguments& arguments) {
    const std::string name = name_of_option(option);
    if (const auto* flag = std::get_if<bool Arguments::*>(&option.target)) {
        return app.add_flag(name, arguments.**flag);
    }
    if (const auto* list = std::get_if<Arguments::List Arguments::*>(&option.target)) {
        const auto store_all = [&values = arguments.**list](const CLI::results_t& words) {
            for (std::string_view word : words) {
                take(word, {&literal_mark, 1});
                values.emplace_back(word);
            }
            return true;
        };
        CLI::Option* added = app.add_option(name, CLI::callback_t(store_all))->take_all();
        return name[0] == '-' ? added : added->expected(1, -1)->allow_extra_args();
    }
    const auto store = [&option, &arguments, name](const CLI::results_t& words) {
        std::string_view word = words.front();
        take(word, {&literal_mark, 1});
        bool allowed = option.value.find('|') == std::string_view::npos;
        for (auto rest = option.value; !allowed && !rest.empty();) {
            allowed = take_until(rest, '|') == word;
        }
        if (!allowed) fail<UsageError>("{} is {}, not {}", name, option.value, in_quotes(word));
        arguments.*std::get<Arguments::Text Arguments::*>(option.target) = word;
        return true;
    };
    return app.add_option(name, CLI::callback_t(store));
}

std::optional<Arguments> parse_command(const CommandSyntax& command, std::vector<std::string> words,
                                       Output& out) {
    Arguments arguments;
    arguments.run = command.run;
    CLI::App app;
    std::vector<std::vector<CLI::Option*>> required;
    for (const Rivals& rivals : options_of(command)) {
        std::vector<CLI::Option*> added;
        for (const OptionSyntax* syntax : rivals.options) {
            CLI::Option* option = add_option(app, *syntax, arguments);
            for (CLI::Option* rival : added) option->excludes(rival);
            added.push_back(option);
        }
        if (rivals.required) required.push_back(added);
    }
    std::ranges::transform(words, words.begin(), protect);
    std::ranges::reverse(words);  // CLI11 takes them from the back.
    try {
        app.parse(words);
        for (const std::vector<CLI::Option*>& choices : required) {
            if (std::ranges::all_of(choices, &CLI::Option::empty)) {
                throw CLI::RequiredError(choices[0]->get_name());
            }
        }
    } catch (const CLI::CallForHelp&) {
        write_help(command, out);
        return std::nullopt;
    } catch (const CLI::Error& error) {
        std::string reason = error.what();
        std::erase(reason, literal_mark);
        fail<UsageError>("{}; see `pleat {} --help`", reason, command.name);
    }
    if (const Arguments::List& parts = arguments.group_parts; !parts.empty()) {
        arguments.group = group_name(std::vector<std::string_view>(parts.begin(), parts.end()));
    }
    return arguments;
}

}  // namespace

std::optional<Arguments> parse_arguments(std::span<const std::string> words, Output& out) {
    if (words.empty()) fail<UsageError>("no command given; `pleat --help` lists them");
    if (words[0] == "--version") {
        out.line("pleat {}", version());
        return std::nullopt;
    }
    const bool help = is_one_of(words[0], {"help", "--help", "-h"});
    if (help && words.size() == 1) {
        write_overview(out);
        return std::nullopt;
    }
    const std::string& name = words[help ? 1 : 0];
    const auto command = std::ranges::find(command_syntax(), name, &CommandSyntax::name);
    if (command == command_syntax().end()) {
        fail<UsageError>("{} is not a command; `pleat --help` lists them", in_quotes(name));
    }
    if (help) return parse_command(*command, {"--help"}, out);
    return parse_command(*command, {words.begin() + 1, words.end()}, out);
}

std::uint64_t parse_count(std::string_view text, std::string_view flag) {
    std::uint64_t count = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), count);
    if (error != std::errc() || end != text.end()) {
        fail<UsageError>("{} needs a whole number from 0 up, not {}", flag, in_quotes(text));
    }
    return count;
}

}  // namespace pleat::cli
