// Runs each shape at two sizes, and sets their figures side by side.
#include "bench/shapes/shapes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "bench/common/scratch.hpp"

namespace pleat::bench {
namespace {

std::filesystem::path command_for(const ShapesOptions& options) {
    if (!options.command.empty()) return options.command;
    const auto beside = std::filesystem::read_symlink("/proc/self/exe").replace_filename("pleat");
    return std::filesystem::exists(beside) ? beside : "pleat";
}

ShapeRun run_at(const Shape& shape, std::size_t size, const ShapesOptions& options) {
    stop_if_interrupted();
    const Scratch scratch(options.folder);
    ShapeRun run{size, scratch.path(), command_for(options), options.seed};
    try {
        shape.run(run);
    } catch (const std::runtime_error& error) {
        throw std::runtime_error(fmt::format("{} at n = {}: {}", shape.name, size, error.what()));
    }
    return run;
}

double value_of(const Figure& figure) {
    const auto* whole = std::get_if<std::uint64_t>(&figure);
    return whole != nullptr ? static_cast<double>(*whole) : std::get<double>(figure);
}

}  // namespace

void ShapeRun::check(bool right) const {
    if (!right) throw std::runtime_error("the answer is wrong");
}

std::vector<Shape> all_shapes() {
    std::vector<Shape> all = library_shapes();
    for (Shape& shape : command_shapes()) all.push_back(std::move(shape));
    return all;
}

Figures measure_shapes(const ShapesOptions& options) {
    Figures figures{.columns = {{"shape", "shape"},
                                {"figure", "figure"},
                                {"size", "n"},
                                {"small", "at n/10"},
                                {"large", "at n"},
                                {"growth", "growth"}},
                    .label_columns = 2};
    for (const Shape& shape : all_shapes()) {
        if (!options.shapes.empty() && std::ranges::count(options.shapes, shape.name) == 0)
            continue;
        const std::size_t tenth = std::max<std::size_t>(shape.size / options.shrink / 10, 2);
        const ShapeRun small = run_at(shape, tenth, options);
        const ShapeRun large = run_at(shape, 10 * tenth, options);
        for (std::size_t i = 0; i < large.figures.size(); ++i) {
            const auto& [name, after] = large.figures[i];
            const Figure& before = small.figures.at(i).second;
            const double growth =
                value_of(before) > 0 ? value_of(after) / value_of(before) : std::nan("");
            figures.rows.push_back(
                {shape.name, name, std::uint64_t{large.size}, before, after, growth});
        }
        for (const ShapeRun* run : {&small, &large}) {
            if (run->refusal.empty()) continue;
            figures.note(
                fmt::format("{} at n = {} was refused: {}", shape.name, run->size, run->refusal));
        }
    }
    return figures;
}

}  // namespace pleat::bench
