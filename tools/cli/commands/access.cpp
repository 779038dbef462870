// A new store gets its name only when it is whole. A file that exists, even an empty one, is never
// replaced: other writers may have it open, and it has a mode, an owner and links to keep.
#include "commands/access.hpp"

#include <csignal>

#include <pleat/text/escape.hpp>

#include "failure.hpp"
#include "memory_limits.hpp"

namespace pleat::cli {
namespace {

void report_cost(const Cost& cost) {
    note(fmt::format(
        "directory_pages={} home_pages={} cascade_pages={} value_pages={} pages_written={} "
        "records_examined={} records_returned={} records_moved={} resizes={} rehashes={} grows={} "
        "shrinks={} merges={} seals={} cuts={} minor_faults={} major_faults={}",
        cost.directory_pages, cost.home_pages, cost.cascade_pages, cost.value_pages,
        cost.pages_written, cost.records_examined, cost.records_returned, cost.records_moved,
        cost.resizes, cost.rehashes, cost.grows, cost.shrinks, cost.merges, cost.seals, cost.cuts,
        cost.minor_faults, cost.major_faults));
}

Options options_for(const Arguments& args, bool read_only, bool create) {
    Options options{.read_only = read_only, .create = create};
    options.memory_bytes = budget_within_limits(options.memory_bytes);
    if (args.sync == "later") options.sync = Sync::later;
    if (args.sync == "none") options.sync = Sync::none;
    if (args.timeout) {
        const auto wait = parse_duration(*args.timeout == "0" ? "0s" : *args.timeout);
        if (!wait || wait->digits < 0) {
            fail<UsageError>("--timeout needs a duration such as 5s, not {}",
                             in_quotes(*args.timeout));
        }
        constexpr Int128 a_century_ms = Int128{36'525} * 86'400'000;
        options.write_timeout = std::chrono::milliseconds(
            static_cast<std::int64_t>(std::min(wait->times_ten_to(-6).ceil(), a_century_ms)));
    }
    return options;
}

/// For the last step of a change, so that a command which reports Ctrl-C has changed nothing.
void hold_interrupts() {
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) (void)std::signal(signal, SIG_IGN);
}

/// Returns false if another program has made the store meanwhile.
bool create_store(const Arguments& args, Output& out, const std::function<void(Store&)>& fill) {
    try {
        Store::create(
            *args.store, [&](Store& store) { use_open_store(args, out, store, fill); },
            options_for(args, false, true));
        return true;
    } catch (const Error& error) {
        if (error.code() != ErrorCode::exists) throw;
        return false;
    }
}

bool is_absent(const std::filesystem::path& path) {
    std::error_code error;
    return std::filesystem::status(path, error).type() == std::filesystem::file_type::not_found;
}

}  // namespace

bool store_exists(const Arguments& args) {
    std::error_code error;
    // The size of anything but a regular file is an error, which opening it then reports.
    return !is_absent(*args.store) && std::filesystem::file_size(*args.store, error) > 0;
}

std::filesystem::path store_folder(const Arguments& args) {
    return std::filesystem::path(*args.store).parent_path() / ".";
}

void use_open_store(const Arguments& args, Output& out, Store store,
                    const std::function<void(Store&)>& use) {
    std::size_t warned = 0;
    const auto warn = [&] {
        const std::vector<std::string> warnings = store.warnings();
        for (; warned < warnings.size(); ++warned) note("pleat: warning: " + warnings[warned]);
    };
    warn();
    std::optional<CostMeter> meter;
    if (args.cost) meter.emplace(store);
    use(store);
    out.flush();
    warn();
    if (meter) report_cost(meter->take());
}

Store temporary_store(const Arguments& args) {
    return Store::temporary({}, options_for(args, false, true));
}

void use_store(const Arguments& args, Output& out, bool read_only,
               const std::function<void(Store&)>& use) {
    use_open_store(args, out, Store::open(*args.store, options_for(args, read_only, false)), use);
}

void read_store(const Arguments& args, Output& out,
                const std::function<void(const Snapshot&)>& read) {
    use_store(args, out, true, [&](Store& store) { read(store.read()); });
}

void change_store(const Arguments& args, Output& out, IfMissing if_missing, Progress& progress,
                  const std::function<void(Transaction&)>& change) {
    const auto transact = [&](Store& store) {
        progress.begin("waiting for another writer");
        Transaction txn = store.write();
        progress.begin("writing");
        change(txn);
        progress.begin("committing");
        hold_interrupts();
        txn.commit();
    };
    const bool create = if_missing == IfMissing::create;
    if (create && is_absent(*args.store) && create_store(args, out, transact)) return;
    use_open_store(args, out, Store::open(*args.store, options_for(args, false, create)), transact);
}

}  // namespace pleat::cli
