// import: the work is in import/, where a join of two text files finds it too.
#include "import/import.hpp"

#include "commands/commands.hpp"
#include "commands/settings.hpp"
#include "import/dry_run.hpp"

namespace pleat::cli {

void run_import(const Arguments& args, Output& out) {
    warn_if_idle(args.x_column && args.type && args.type != "f64", "--type",
                 "to points, whose coordinates are f64");
    warn_if_idle(args.dry_run && args.sync, "--sync", "to a dry run");
    warn_if_idle(args.dry_run && args.timeout, "--timeout", "to a dry run");
    warn_if_idle(args.dry_run && args.cost, "--cost", "to a dry run");
    if (args.dry_run) return dry_run_import(args, out);
    import_file(args, input_options_of(args), out, false);
}

}  // namespace pleat::cli
