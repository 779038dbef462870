// `pleat-bench shapes`: how the cost of the hardest inputs grows with their size.
#pragma once

#include <filesystem>
#include <functional>

#include "bench/measure/figures.hpp"

namespace pleat::bench {

struct ShapesOptions {
    std::vector<std::string> shapes;  ///< All of them, if empty.
    std::size_t shrink = 1;           ///< Every size is divided by this.
    /// The pleat command. If empty, the one beside this program, or else the one in PATH.
    std::filesystem::path command;
    std::filesystem::path folder = ".";
    std::uint64_t seed = 1;
};

/// One shape at one size: what it may use, and what it found.
struct ShapeRun {
    std::size_t size = 0;
    std::filesystem::path folder;  ///< Empty at first, and removed afterwards.
    std::filesystem::path command;
    std::uint64_t seed = 1;

    std::vector<std::pair<std::string, Figure>> figures{};  ///< The same names at every size.
    std::string refusal{};  ///< What the command said, if it refused.

    /// Throws std::runtime_error unless the answer was right.
    void check(bool right) const;
};

struct Shape {
    std::string name;
    std::string description;  ///< Calls the size n.
    std::size_t size;         ///< The larger of the two.
    std::function<void(ShapeRun&)> run;
};

std::vector<Shape> library_shapes();
std::vector<Shape> command_shapes();
std::vector<Shape> all_shapes();

/// A row for each figure of each shape: at a tenth of its size, at its size, and the ratio.
Figures measure_shapes(const ShapesOptions& options);

}  // namespace pleat::bench
