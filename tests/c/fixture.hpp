// A new store with a write transaction, through the C interface.
#pragma once

#include <pleat/pleat.h>

#include <string>
#include <utility>
#include <vector>

#include "tests/support/files.hpp"

namespace pleat::test::in_c {

inline std::string string_of(pleat_bytes bytes) {
    return {static_cast<const char*>(bytes.data), bytes.size};
}

/// Whether a call gave this status, with `words` in its message.
inline testing::AssertionResult gave(pleat_status status, pleat_status wanted,
                                     std::string_view words) {
    const std::string message = pleat_error_message();
    if (status == wanted && message.find(words) != std::string::npos)
        return testing::AssertionSuccess();
    return testing::AssertionFailure() << "status " << status << ": " << message;
}

class WithCStore : public testing::Test {
protected:
    void SetUp() override {
        pleat_options options{};
        options.no_sync = true;
        ASSERT_EQ(pleat_open((dir / "c.pleat").c_str(), &options, &store), PLEAT_OK);
        ASSERT_EQ(pleat_write(store, &txn), PLEAT_OK);
    }
    void TearDown() override {
        pleat_table_close(table);
        pleat_txn_close(txn);
        pleat_close(store);
    }
    void commit_and_read() {
        ASSERT_EQ(pleat_commit(txn), PLEAT_OK);
        pleat_table_close(std::exchange(table, nullptr));
        pleat_txn_close(txn);
        ASSERT_EQ(pleat_read(store, &txn), PLEAT_OK);
    }

    /// Calls take(row) for each row of a join.
    template <class Take>
    pleat_status join(const pleat_probes& probes, const pleat_match_options& options, Take take) {
        const auto visit = [](void* context, const pleat_match_row* row) {
            (*static_cast<Take*>(context))(*row);
        };
        return pleat_match(table, &probes, &options, visit, &take, &counts);
    }
    /// Each row's probe and value, such as "0a 0b 2c ".
    std::string joined(const pleat_probes& probes, const pleat_match_options& options) {
        std::string rows;
        const pleat_status status = join(probes, options, [&](const pleat_match_row& row) {
            rows += std::to_string(row.probe) + string_of(row.value) + ' ';
        });
        return status == PLEAT_OK ? rows : pleat_error_message();
    }

    TempDir dir;
    pleat_store* store = nullptr;
    pleat_txn* txn = nullptr;
    pleat_table* table = nullptr;
    pleat_match_counts counts{};
};

inline pleat_probes probes_of(pleat_number_type type, const void* keys, std::size_t count) {
    pleat_probes probes{};
    probes.count = count;
    probes.keys = {type, keys, 0};
    return probes;
}

}  // namespace pleat::test::in_c
