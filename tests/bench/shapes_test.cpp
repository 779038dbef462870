// Every shape runs at a tiny size and checks its own answer, and a child's figures are its own.
#include <csignal>
#include <map>

#include "bench/shapes/child.hpp"
#include "bench/shapes/shapes.hpp"
#include "tests/support/files.hpp"

namespace pleat::bench {
namespace {

class BenchShapes : public testing::Test {
protected:
    /// The figures at the larger size, by "shape: figure".
    std::map<std::string, double> measure(const std::vector<Shape>& shapes, std::size_t shrink) {
        options.shrink = shrink;
        for (const Shape& shape : shapes) options.shapes.push_back(shape.name);
        const Figures figures = measure_shapes(options);
        std::map<std::string, double> found;
        for (std::size_t row = 0; row < figures.rows.size(); ++row) {
            const double small = figures.number(row, "small");
            const double large = figures.number(row, "large");
            found[figures.label(row, "shape") + ": " + figures.label(row, "figure")] = large;
            if (small > 0) {
                EXPECT_EQ(figures.number(row, "growth"), large / small);
            }
        }
        for (const Shape& shape : shapes) EXPECT_TRUE(found.contains(shape.name + ": ms"));
        EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
        return found;
    }

    ChildJob shell(const std::string& script) const {
        return {{"sh", "-c", script}, folder / "output", folder / "errors"};
    }

    test::TempDir folder;
    ShapesOptions options{.shapes = {}, .command = {}, .folder = folder.path()};
};

TEST_F(BenchShapes, TheLibrarysShapesCountRecordsAndBytes) {
    const auto found = measure(library_shapes(), 500);
    EXPECT_GE(found.at("one-to-one-equal: records examined"), 100);
    EXPECT_GE(found.at("long-interval: pages"), 1);
    EXPECT_GE(found.at("window-later: bytes of file"), 1000 * 8);
}

#ifdef PLEAT_COMMAND
TEST_F(BenchShapes, TheCommandsShapesGiveTheRightAnswers) {
    options.command = PLEAT_COMMAND;
    const auto found = measure(command_shapes(), 5000);
    EXPECT_GE(found.at("endless-value: bytes taken"), 400'000);
    EXPECT_TRUE(found.contains("killed-import: files left"));
}
#endif

TEST_F(BenchShapes, ACommandThatIsMissingOrFailsOrAnswersWronglyEndsTheRun) {
    options.shapes = {"count-points"};
    options.shrink = 5000;
    for (const char* command : {"./no-such-program", "false", "true"}) {
        options.command = command;
        EXPECT_THROW(measure_shapes(options), std::runtime_error) << command;
    }
}

TEST_F(BenchShapes, AChildsMemoryIsSeenWhileItHoldsItsInput) {
    constexpr std::size_t bytes = 8 << 20;
    ChildJob job = shell("text=$(cat); sleep 0.2; echo ${#text}; exit 3");
    job.input = [piece = std::string(bytes, 'x')]() mutable { return std::exchange(piece, {}); };
    const ChildResult result = run_child(job);
    EXPECT_EQ(result.status, 3);
    EXPECT_EQ(result.bytes_fed, bytes);
    EXPECT_EQ(test::read_file(job.output), std::to_string(bytes) + '\n');
    EXPECT_GE(result.peak_bytes, bytes);
    EXPECT_LT(run_child(shell("sleep 0.05")).peak_bytes, bytes);
}

TEST_F(BenchShapes, AChildMayStopReadingOrBeKilled) {
    ChildJob job = shell("exit 1");
    job.input = [] { return std::string(1000, 'x'); };
    EXPECT_EQ(run_child(job).status, 1);
    job = shell("exec cat");
    job.killed = true;
    EXPECT_EQ(run_child(job).status, 128 + SIGKILL);
}

}  // namespace
}  // namespace pleat::bench
