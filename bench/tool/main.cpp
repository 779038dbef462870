// pleat-bench: its command line, and the printing of what each subcommand found.
#include <fmt/format.h>
#include <unistd.h>

#include <iostream>
#include <pleat/store.hpp>

#include "bench/common/scratch.hpp"
#include "bench/compare/compare.hpp"
#include "bench/geometry/geometry.hpp"
#include "bench/measure/faults.hpp"
#include "bench/measure/pages.hpp"
#include "bench/schemes/command.hpp"
#include "bench/shapes/shapes.hpp"
#include "bench/tool/options.hpp"

namespace pleat::bench {
namespace {

template <class Chosen>
void add_data_options(CLI::App& command, Chosen& options) {
    command.add_option("--keys", options.keys, "uniform, lognormal, bursty or a file of numbers")
        ->delimiter(',')
        ->type_name("LIST")
        ->capture_default_str();
    add_count(command, "--records", options.records, "Keys to generate, such as 20M");
    add_count(command, "--value-bytes", options.value_bytes, "Size of a value", 8, 1 << 20)
        ->delimiter(',');
    add_folder(command, options.folder);
}

CLI::App* add_faults(CLI::App& app, FaultsOptions& options, Output& output) {
    CLI::App& command =
        *app.add_subcommand("faults", "Measure queries on your own store, cold and warm");
    command.add_option("STORE", options.store, "The store; it is only read")->required();
    command.add_option("--table", options.table, "The table (default: main, or the only one)");
    command.add_option("--group", options.group, "A group of the table");
    command
        .add_option("--delta", options.deltas, "Such as 10, 500ms or 5ppm (default: from the keys)")
        ->delimiter(',')
        ->allow_extra_args(false)
        ->type_name("LIST");
    add_count(command, "--queries", options.queries, "Queries for each distance");
    add_shared(command, options.seed, output, true);
    command.footer(
        "Example:\n  pleat-bench faults quakes.pleat --delta 1m,1h,1d --plot quakes.svg");
    return &command;
}

CLI::App* add_compare(CLI::App& app, CompareOptions& options, std::vector<std::string>& peers,
                      Output& output) {
    CLI::App& command =
        *app.add_subcommand("compare", "Run the same work through Pleat and its peers");
    std::string footer = "Workloads:\n";
    std::vector<std::string> names;
    for (const WorkInfo& work : workloads()) {
        names.push_back(work.name);
        footer += fmt::format("  {:<15}{}\n", work.name, work.description);
    }
    for (const PeerKind& kind : built_peers()) peers.push_back(kind.name);
    command.add_option("--peers", peers, "The stores to run; this build has those shown")
        ->delimiter(',')
        ->check(CLI::IsMember(std::vector(peers)).description(""))
        ->type_name("LIST")
        ->capture_default_str();
    command.add_option("--work", options.work, "The workloads, from those below")
        ->delimiter(',')
        ->check(CLI::IsMember(names).description(""))
        ->type_name("LIST");
    add_data_options(command, options);
    add_count(command, "--rounds", options.rounds, "Turns that each peer takes");
    add_count(command, "--queries", options.queries, "Warm queries in a turn");
    add_count(command, "--cold-queries", options.cold_queries, "Queries in a turn of cold-many");
    add_count(command, "--inserts", options.inserts,
              "Records that insert-random adds; the rest are loaded first");
    add_count(command, "--transaction", options.transaction, "Inserts in a transaction");
    add_count(command, "--commits", options.commits, "Commits in a turn");
    add_shared(command, options.seed, output, false);
    command.footer(footer +
                   "\nFor times, the ratio is the speed over LMDB's; else the figure over LMDB's.\n"
                   "\nExample:\n  pleat-bench compare --peers pleat,lmdb --work near-1,scan "
                   "--keys uniform,bursty --records 20M");
    return &command;
}

CLI::App* add_page_counts(CLI::App& app, const char* name, const char* help, PagesOptions& options,
                          Output& output) {
    CLI::App& command = *app.add_subcommand(name, help);
    add_data_options(command, options);
    add_count(command, "--queries", options.queries, "Queries for each figure");
    add_shared(command, options.seed, output, true);
    command.footer(
        fmt::format("Example:\n  pleat-bench {0} --keys bursty,times.txt --plot {0}.svg", name));
    return &command;
}

CLI::App* add_geometry(CLI::App& app, GeometryOptions& options, Output& output) {
    CLI::App& command = *app.add_subcommand(
        "geometry", "Measure tables of intervals and of points, alone and beside their peers");
    options.peers = geometry_peers();
    command
        .add_option(
            "--data", options.data,
            "points, intervals, or a CSV or TSV file with a longitude and a latitude column")
        ->delimiter(',')
        ->type_name("LIST")
        ->capture_default_str();
    command.add_option("--peers", options.peers, "What to run; this build has those shown")
        ->delimiter(',')
        ->check(CLI::IsMember(geometry_peers()).description(""))
        ->type_name("LIST")
        ->capture_default_str();
    add_count(command, "--records", options.records, "Points or intervals to generate", 100);
    add_count(command, "--queries", options.queries, "Warm queries in a turn");
    add_count(command, "--rounds", options.rounds, "Turns that each peer takes");
    add_folder(command, options.folder);
    command.add_flag("--keep", options.keep,
                     "Keep SQLite's files, which take minutes to build, in DIR for the next run");
    add_shared(command, options.seed, output, false);
    command.footer(
        "The ratio is Pleat's speed over the peer's.\n\n"
        "Example:\n  pleat-bench geometry --data points,cities.tsv --records 1M");
    return &command;
}

CLI::App* add_shapes(CLI::App& app, ShapesOptions& options, Output& output) {
    CLI::App& command =
        *app.add_subcommand("shapes", "Measure the hardest inputs, at two sizes ten times apart");
    std::string footer = "Shapes:\n";
    std::vector<std::string> names;
    for (const Shape& shape : all_shapes()) {
        names.push_back(shape.name);
        footer += fmt::format("  {:<21}{}\n", shape.name, shape.description);
    }
    command.add_option("--shapes", options.shapes, "The shapes, from those below (default: all)")
        ->delimiter(',')
        ->check(CLI::IsMember(names).description(""))
        ->type_name("LIST");
    add_count(command, "--shrink", options.shrink, "Divide every size by this");
    command
        .add_option("--command", options.command,
                    "The pleat command (default: the one beside this program, or in PATH)")
        ->type_name("PROGRAM");
    add_folder(command, options.folder);
    add_shared(command, options.seed, output, false);
    command.footer(footer +
                   "\nA growth of 10 is linear, and one of 100 quadratic.\n"
                   "\nExample:\n  pleat-bench shapes --shapes long-interval,pole --shrink 10");
    return &command;
}

void run_compare(CompareOptions options, const std::vector<std::string>& peers,
                 const Output& output) {
    options.peers = built_peers();
    std::erase_if(options.peers, [&](const PeerKind& kind) {
        return std::ranges::find(peers, kind.name) == peers.end();
    });
    if (isatty(STDERR_FILENO) != 0) {
        options.progress = [](const std::string& step) { std::cerr << step << '\n'; };
    }
    print_figures(compare(options), output);
}

int run_command_line(int argc, char** argv) {
    if (argc > 1 && std::string_view(argv[1]) == "schemes") return run_schemes(argc - 1, argv + 1);

    CLI::App app("Measures Pleat: pages, faults and speed, alone and beside other stores.",
                 "pleat-bench");
    app.set_version_flag("--version", fmt::format("pleat-bench {}", version()));
    app.require_subcommand(0, 1);
    Output output;
    FaultsOptions faults;
    CompareOptions comparison;
    PagesOptions pages;
    std::vector<std::string> peers;
    const CLI::App* faults_command = add_faults(app, faults, output);
    const CLI::App* compare_command = add_compare(app, comparison, peers, output);
    const CLI::App* pages_command =
        add_page_counts(app, "pages", "Count pages a query against the distance", pages, output);
    CLI::App* sheets_command = add_page_counts(
        app, "sheets", "Show the trade between sheets and the directory's size", pages, output);
    add_count(*sheets_command, "--sheets", pages.sheets, "Limits on a zone's sheets", 1,
              limits::sheets)
        ->delimiter(',');
    GeometryOptions geometry;
    const CLI::App* geometry_command = add_geometry(app, geometry, output);
    ShapesOptions shapes;
    const CLI::App* shapes_command = add_shapes(app, shapes, output);
    app.add_subcommand("schemes", "Compare the in-memory hashing schemes");
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? 0 : 2;
    }

    if (faults_command->parsed()) {
        protect_input(output, faults.store);
        print_figures(measure_faults(faults), output, plot_faults);
        return 0;
    }
    defer_interrupts();
    for (const std::string& source : pages.keys) protect_input(output, source);
    if (compare_command->parsed()) {
        run_compare(comparison, peers, output);
    } else if (pages_command->parsed()) {
        print_figures(measure_pages(pages), output, plot_pages);
    } else if (sheets_command->parsed()) {
        print_figures(measure_sheets(pages), output, plot_sheets);
    } else if (geometry_command->parsed()) {
        print_figures(measure_geometry(geometry), output);
    } else if (shapes_command->parsed()) {
        print_figures(measure_shapes(shapes), output);
    } else {
        std::cerr << app.help();
        return 2;
    }
    return 0;
}

}  // namespace
}  // namespace pleat::bench

int main(int argc, char** argv) {
    try {
        return pleat::bench::run_command_line(argc, argv);
    } catch (const std::invalid_argument& error) {
        std::cerr << "pleat-bench: " << error.what() << '\n';
        return 2;
    } catch (const std::bad_alloc&) {
        std::cerr << "pleat-bench: out of memory; try fewer --records or --queries\n";
    } catch (const std::exception& error) {
        std::cerr << "pleat-bench: " << error.what() << '\n';
    }
    return 1;
}
