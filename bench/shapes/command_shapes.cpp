// The shapes that run the pleat command, for its time, its memory and what it leaves behind.
#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <fstream>
#include <iterator>
#include <stdexcept>
#include <utility>

#include "bench/shapes/child.hpp"
#include "bench/shapes/shapes.hpp"

namespace pleat::bench {
namespace {

using Words = std::vector<std::string>;
using Feed = std::function<std::string()>;

std::string text_in(const std::filesystem::path& path) {
    std::ifstream file(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
}

/// `head`, and then part(0) to part(count − 1).
Feed feed_of(std::string head, std::size_t count, std::function<std::string(std::size_t)> part) {
    constexpr std::size_t piece_bytes = 64 << 10;
    return
        [unsent = std::move(head), count, make = std::move(part), next = std::size_t{0}]() mutable {
            std::string piece = std::exchange(unsent, {});
            while (next < count && piece.size() < piece_bytes) piece += make(next++);
            return piece;
        };
}

std::string file_of(const ShapeRun& run, const Feed& feed) {
    const std::filesystem::path path = run.folder / "input";
    std::ofstream file(path, std::ios::binary);
    for (std::string piece; !(piece = feed()).empty();) file << piece;
    if (!file.flush()) throw std::runtime_error(fmt::format("cannot write {}", path.string()));
    return path;
}

enum class Ending { success, may_refuse, killed };

/// Runs `pleat VERB STORE WORDS...`, and makes its time and memory the run's figures.
ChildResult run_pleat(ShapeRun& run, const char* verb, const Words& words,
                      Ending ending = Ending::success, Feed input = {}) {
    std::filesystem::create_directory(run.folder / "store");
    ChildJob job{{run.command, verb, run.folder / "store/shape.pleat"},
                 run.folder / "output",
                 run.folder / "errors",
                 std::move(input),
                 ending == Ending::killed};
    job.arguments.insert(job.arguments.end(), words.begin(), words.end());
    const ChildResult result = run_child(job);
    std::string said = text_in(job.errors);
    if (said.ends_with('\n')) said.pop_back();
    said = said.substr(said.rfind('\n') + 1, 300);
    if (ending == Ending::may_refuse && result.status == 1) {
        run.refusal = said;
    } else if (result.status != (job.killed ? 128 + SIGKILL : 0)) {
        throw std::runtime_error(
            fmt::format("pleat {} ended with status {}: {}", verb, result.status, said));
    }
    run.figures = {{"ms", result.milliseconds},
                   {"MiB of memory", static_cast<double>(result.peak_bytes) / (1 << 20)}};
    return result;
}

/// A kind of table whose record i is made of the cells a = i and b = i + 5.
struct TableShape {
    std::string name;
    Words import;
    Words probe;
    std::string origin;
};

void import_rows(ShapeRun& run, const TableShape& table, bool grouped) {
    const auto row = [](std::size_t i) { return fmt::format("{},{},g{}\n", i, i + 5, i); };
    Words words = table.import;
    words.push_back(file_of(run, feed_of("a,b,g\n", run.size, row)));
    if (grouped) words.insert(words.end(), {"--by", "g"});
    run_pleat(run, "import", words);
    run.check(text_in(run.folder / "errors").find(fmt::format("imported {} rows", run.size)) !=
              std::string::npos);
}

void count_matches(ShapeRun& run, const TableShape& table) {
    import_rows(run, table, false);
    run_pleat(run, "near", {table.origin, "--delta", std::to_string(2 * run.size + 9), "--count"});
    run.check(text_in(run.folder / "output") == fmt::format("{}\n", run.size));
}

void aggregate_matches(ShapeRun& run, const TableShape& table) {
    import_rows(run, table, false);
    Words words = table.probe;
    words.insert(words.end(), {file_of(run, feed_of("a,b\n0,0\n", 0, {})), "--delta",
                               std::to_string(2 * run.size + 9), "--aggregate", "count,sum:a"});
    run_pleat(run, "join", words);
    run.check(text_in(run.folder / "output")
                  .ends_with(fmt::format(",{},{}\n", run.size, run.size * (run.size - 1) / 2)));
}

/// A dump that goes on from `head` with n bytes, and never ends its line.
Shape endless(std::string name, std::string description, const std::string& head) {
    const auto measure = [=](ShapeRun& run) {
        constexpr std::size_t block = 10'000;
        const auto part = [&](std::size_t i) {
            return std::string(std::min(block, run.size - i * block), '7');
        };
        const ChildResult result = run_pleat(run, "load", {"-"}, Ending::may_refuse,
                                             feed_of(head, (run.size + block - 1) / block, part));
        run.check(result.status == 1);
        run.figures.emplace_back("bytes taken", result.bytes_fed);
    };
    return {std::move(name), std::move(description), 2'000'000'000, measure};
}

void print_wide_header(ShapeRun& run) {
    const auto cell = [&](std::size_t i) -> std::string {
        return i < run.size ? ",name" : (i == run.size ? "\n1,2" : ",2");
    };
    const std::string file = file_of(run, feed_of("key", 2 * run.size, cell));
    const double importing =
        run_pleat(run, "import", {file, "--key", "key"}, Ending::may_refuse).milliseconds;
    if (run.refusal.empty()) {
        run_pleat(run, "get", {"1", "--format", "jsonl"});
        run.check(
            std::cmp_equal(std::ranges::count(text_in(run.folder / "output"), ':'), run.size + 1));
    }
    run.figures.emplace_back("ms to import", importing);
}

void import_deep_json(ShapeRun& run) {
    const std::string line = fmt::format("{{\"key\":1,\"deep\":{}{}}}\n",
                                         std::string(run.size, '['), std::string(run.size, ']'));
    run_pleat(run, "import", {file_of(run, feed_of(line, 0, {})), "--key", "key"},
              Ending::may_refuse);
}

void kill_an_import(ShapeRun& run) {
    const auto row = [](std::size_t i) { return fmt::format("{},reading\n", i); };
    run_pleat(run, "import", {"-", "--key", "key", "--type", "i64"}, Ending::killed,
              feed_of("key,note\n", run.size, row));
    const std::filesystem::directory_iterator left(run.folder / "store");
    run.figures.emplace_back("files left",
                             static_cast<std::uint64_t>(std::distance(begin(left), end(left))));
}

}  // namespace

std::vector<Shape> command_shapes() {
    std::vector<Shape> shapes;
    for (const TableShape& table :
         {TableShape{"intervals", {"--key", "a", "--end", "b"}, {"--on", "a"}, "0"},
          TableShape{"points", {"--x", "a", "--y", "b"}, {"--x", "a", "--y", "b"}, "0,0"}}) {
        const auto add = [&](std::string_view verb, std::string_view what, auto measure) {
            shapes.push_back({fmt::format("{}-{}", verb, table.name),
                              fmt::format(fmt::runtime(what), table.name), 1'000'000,
                              [=](ShapeRun& run) { measure(run, table); }});
        };
        add("groups-of", "Import n {}, each in a group of its own",
            [](ShapeRun& run, const TableShape& kind) { import_rows(run, kind, true); });
        add("count", "Count n {} that match one query", count_matches);
        add("aggregate", "Sum over n {} that match one row", aggregate_matches);
    }
    shapes.insert(
        shapes.end(),
        {endless("endless-name", "Load a dump with a table's name of n bytes",
                 "pleat-dump 1\ntable i64 "),
         endless("endless-key", "Load a dump with a key of n bytes",
                 "pleat-dump 1\ntable i64 main\n+"),
         endless("endless-value", "Load a dump with a value of n bytes and no end",
                 "pleat-dump 1\ntable i64 main\n+1\t"),
         {"wide-header", "Print n columns of one name as JSON Lines", 20'000, print_wide_header},
         {"deep-json", "Import JSON that is nested n deep", 1'000'000, import_deep_json},
         {"killed-import", "Kill the import of a new store after n rows", 1'000'000,
          kill_an_import}});
    return shapes;
}

}  // namespace pleat::bench
