// The options and the output that all subcommands of pleat-bench share.
#pragma once

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <cmath>
#include <iostream>

#include "bench/common/plot.hpp"
#include "bench/measure/figures.hpp"

namespace pleat::bench {

struct Output {
    bool json = false;
    std::string plot;
};

/// Takes 20M, 1.5k and 1e6 as well as plain whole numbers.
inline CLI::Validator count_between(std::uint64_t least, std::uint64_t most) {
    const auto convert = [=](std::string& text) -> std::string {
        char* end = nullptr;
        long double number = std::strtold(text.c_str(), &end);
        const std::string_view unit = end;
        const bool thousands = unit == "k" || unit == "K";
        number *= thousands ? 1e3L : (unit == "M" ? 1e6L : (unit == "G" ? 1e9L : 1));
        const long double whole = std::round(number);
        const bool known = unit.empty() || thousands || unit == "M" || unit == "G";
        if (end == text.c_str() || !known || !(std::abs(number - whole) < 1e-6L) || whole < least ||
            whole > most) {
            return fmt::format("{:?} is not a whole number from {} to {}", text, least, most);
        }
        text = std::to_string(static_cast<std::uint64_t>(whole));
        return {};
    };
    return {convert, ""};
}

template <class Value>
CLI::Option* add_count(CLI::App& command, const char* name, Value& value, const char* help,
                       std::uint64_t least = 1, std::uint64_t most = 1'000'000'000'000) {
    return command.add_option(name, value, help)
        ->transform(count_between(least, most))
        ->type_name("N")
        ->capture_default_str();
}

inline void add_folder(CLI::App& command, std::filesystem::path& folder) {
    command.add_option("--dir", folder, "Where the stores go while they are measured")
        ->check(CLI::ExistingDirectory.description(""))
        ->type_name("DIR")
        ->default_str(".");
}

inline void add_shared(CLI::App& command, std::uint64_t& seed, Output& output, bool plots) {
    add_count(command, "--seed", seed, "Seed of all that is drawn", 0, ~std::uint64_t{0});
    command.add_flag("--json", output.json, "Print JSON instead of a table");
    if (plots) command.add_option("--plot", output.plot, "Also draw a plot")->type_name("OUT.svg");
}

/// Refuses to put a plot in the place of a file that the run reads.
inline void protect_input(const Output& output, const std::filesystem::path& input) {
    std::error_code missing;
    if (std::filesystem::equivalent(output.plot, input, missing)) {
        throw std::invalid_argument(fmt::format("--plot would overwrite {}", input.string()));
    }
}

inline void print_figures(const Figures& figures, const Output& output,
                          std::vector<Plot> (*draw)(const Figures&) = nullptr) {
    for (const std::string& note : figures.notes) std::cerr << "pleat-bench: " << note << '\n';
    std::cout << (output.json ? figures.json() : figures.text()) << std::flush;
    if (!std::cout) throw std::runtime_error("cannot write to standard output");
    if (draw != nullptr && !output.plot.empty()) write_svg(output.plot, draw(figures));
}

}  // namespace pleat::bench
