// The comparison: its queries, its check of answers, and every peer that was built.
#include "bench/compare/compare.hpp"

#include <set>

#include "bench/compare/questions.hpp"
#include "bench/compare/trial.hpp"
#include "tests/support/files.hpp"

namespace pleat::bench {
namespace {

CompareOptions tiny_comparison(const test::TempDir& folder) {
    CompareOptions options;
    options.peers = built_peers();
    options.records = 3'000;
    options.rounds = 1;
    options.queries = 300;
    options.cold_queries = 50;
    options.inserts = options.transaction = 1'000;
    options.commits = 2;
    options.folder = folder.path();
    return options;
}

std::set<std::string> peers_in(const Figures& figures, const std::string& work) {
    std::set<std::string> peers;
    for (std::size_t row = 0; row < figures.rows.size(); ++row) {
        if (figures.label(row, "work") == work) peers.insert(figures.label(row, "peer"));
    }
    return peers;
}

TEST(BenchQuestions, QueriesSpanTheAskedRecordsAndTheirAnswerIsThatOfAFullScan) {
    const Keys keys = bursty_keys(2'000, 3);
    const auto questions = draw_queries(keys, 8, 200, 10, 5);
    Values values(8);
    Answer scanned;
    for (const Query query : questions.asked) {
        const std::uint64_t before = scanned.records;
        for (std::size_t i = 0; i < keys.size(); ++i) {
            if (keys[i] >= query.low() && keys[i] <= query.high())
                scanned.add(keys[i], values.of(i));
        }
        if (query.high() < keys.back()) {
            EXPECT_EQ(scanned.records - before, 10U);
        }
    }
    EXPECT_EQ(questions.answer, scanned);
}

TEST(BenchQuestions, TheDigestNoticesTheOrderOfDuplicates) {
    Values values(8);
    Answer forward;
    Answer backward;
    for (const std::uint64_t serial : {0U, 1U}) {
        forward.add(7, values.of(serial));
        backward.add(7, values.of(1 - serial));
    }
    EXPECT_NE(forward, backward);
}

TEST(BenchCompare, EveryPeerAnswersEveryWorkloadRightlyAndLeavesNoFiles) {
    const test::TempDir folder;
    CompareOptions options = tiny_comparison(folder);
    options.keys = {"bursty"};
    for (const WorkInfo& work : workloads()) options.work.push_back(work.name);
    const Figures figures = compare(options);
    for (const std::string& work : options.work) {
        if (work.starts_with("cold") && test::is_in_memory(folder.path())) continue;
        EXPECT_TRUE(peers_in(figures, work).contains("pleat")) << work;
    }
    EXPECT_EQ(peers_in(figures, "near-10").size(), options.peers.size());
    EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

TEST(BenchCompare, EveryPeerKeepsDuplicatesLongValuesAndExtremeKeys) {
    const test::TempDir folder;
    std::string text = "0\n18446744073709551615\n18446744073709551615\n9223372036854775808\n";
    for (int i = 0; i < 2'000; ++i) text += std::to_string(i % 3 == 0 ? 500 : i / 2) + '\n';
    test::write_file(folder / "keys.txt", text);
    CompareOptions options = tiny_comparison(folder);
    options.keys = {folder / "keys.txt"};
    options.value_bytes = {100};
    const Figures figures = compare(options);
    EXPECT_EQ(peers_in(figures, "insert-random").size(), options.peers.size());
    EXPECT_TRUE(peers_in(figures, "get").empty());
    EXPECT_NE(figures.notes.back().find("its keys repeat"), std::string::npos);
}

TEST(BenchCompare, AWrongAnswerEndsTheRunAndNamesThePeer) {
    const test::TempDir folder;
    CompareOptions options = tiny_comparison(folder);
    PeerKind faulty = array_peer();
    faulty.name = "faulty";
    faulty.open = [](const bench::Setup& setup) {
        bench::Setup other = setup;
        ++other.schema.value_bytes;
        return array_peer().open(other);
    };
    options.peers = {faulty};
    for (const char* work : {"near-1", "get", "load", "insert-random"}) {
        options.work = {work};
        try {
            compare(options);
            ADD_FAILURE() << work;
        } catch (const std::runtime_error& error) {
            EXPECT_NE(std::string(error.what()).find("faulty gave a wrong"), std::string::npos);
        }
    }
}

TEST(BenchCompare, TurnsAlternateAndRatiosAreTakenWithinEachRound) {
    CompareOptions options;
    options.peers = {array_peer(), array_peer()};
    options.peers[1].name = "lmdb";
    options.rounds = 3;
    const KeySet key_set = load_keys("uniform", 1, 1);
    Figures figures = Trial::empty_figures();
    Trial trial(options, key_set, 8, figures);
    std::string order;
    const std::array<double, 8> times{999, 1, 20, 10, 10, 80, 90, 30};  // The rehearsal first.
    trial.run({{"time", "ns"}, {"amount", "bytes", false}}, Needs::nothing, true, {},
              [&](const PeerKind& kind) {
                  order += kind.name[0];
                  return std::vector<double>(2, times.at(order.size() - 1));
              });
    EXPECT_EQ(order, "allaalla");
    EXPECT_EQ(figures.number(0, "median"), 10);
    EXPECT_EQ(figures.number(0, "ratio"), 3);
    EXPECT_EQ(figures.number(0, "ratio_min"), 2);
    EXPECT_EQ(figures.number(0, "ratio_max"), 8);
    EXPECT_EQ(figures.number(2, "ratio_max"), 0.5);
}

}  // namespace
}  // namespace pleat::bench
