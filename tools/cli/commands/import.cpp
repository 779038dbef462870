// import: the work is in import/, where a join of two text files finds it too.
#include "import/import.hpp"

#include "commands/commands.hpp"
#include "import/dry_run.hpp"

namespace pleat::cli {

void run_import(const Arguments& args, Output& out) {
    if (args.dry_run) return dry_run_import(args, out);
    import_file(args, out, false);
}

}  // namespace pleat::cli
