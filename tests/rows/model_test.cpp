// Random typed tables, with every type at its extremes, against a list of the cells that went in.
#include <algorithm>
#include <cfloat>
#include <cmath>
#include <deque>
#include <random>

#include "tests/rows/support.hpp"

namespace pleat::test {
namespace {

using ModelRow = std::vector<CellValue>;

class RandomCells {
public:
    explicit RandomCells(std::uint64_t seed) : random_(seed) {}

    std::uint64_t below(std::uint64_t limit) { return random_() % limit; }
    /// Wilder values come later, so that the table passes through many layouts.
    CellValue of(ColumnType type, unsigned wildness) {
        if (wildness > 20 && below(8) == 0) return {};
        const bool extreme = wildness > 50 && below(6) == 0;
        const auto small = static_cast<std::int64_t>(random_()) >> (63 - below(wildness % 64 + 1));
        constexpr Int128 day = Int128{86'400'000'000'000};
        switch (type) {
            case ColumnType::u64:
                return extreme ? UINT64_MAX
                               : static_cast<std::uint64_t>(small < 0 ? ~small : small);
            case ColumnType::i64:
                return extreme ? pick({INT64_MIN, INT64_MAX}) : small;
            case ColumnType::f64:
                return extreme ? pick({-0.0, DBL_MAX, DBL_TRUE_MIN, -HUGE_VAL, double{NAN}})
                               : static_cast<double>(small) / 7;
            case ColumnType::f32:
                return extreme ? pick({FLT_MAX, FLT_TRUE_MIN, HUGE_VALF})
                               : static_cast<float>(small) / 3;
            case ColumnType::decimal:
                if (extreme) {
                    const Int128 nines =
                        Int128{1'000'000'000'000'000'000} * 1'000'000'000'000'000'000 - 1;
                    return pick({Decimal{nines, -18}, Decimal{-nines}, Decimal{1, -400},
                                 Decimal{7, 90}, -Decimal::infinity()});
                }
                return Decimal{small, -static_cast<int>(below(wildness / 8 + 1))};
            case ColumnType::boolean:
                return below(2) == 0;
            case ColumnType::time:
                return CellValue::of(
                    type, extreme ? Decimal{pick({-719'528 * day, 2'932'897 * day - 1})}
                                  : Decimal{small % 1'000'000'000,
                                            9 - static_cast<int>(below(wildness / 7 + 1))});
            case ColumnType::date:
                return CellValue::of(
                    type, {day * (extreme ? pick({-719'528, 2'932'896}) : small % 100'000)});
            case ColumnType::duration:
                return CellValue::of(type, {small, static_cast<int>(below(7))});
            default: {
                std::string& text = texts_.emplace_back(extreme ? below(5000) : below(3), 'a');
                for (char& c : text) c = "\0,\"\n\xFF x"[below(7)];
                return type == ColumnType::text ? CellValue(text) : CellValue::of_bytes(text);
            }
        }
    }

private:
    template <class T>
    T pick(std::initializer_list<T> choices) {
        return choices.begin()[below(choices.size())];
    }

    std::mt19937_64 random_;
    std::deque<std::string> texts_;
};

/// Column 3 numbers the rows, so that each can be found in the model.
void expect_rows(const pleat::Rows& rows, const std::vector<ModelRow>& model) {
    std::vector<bool> seen(model.size());
    ModelRow cells;
    for (const Row& row : rows.all()) {
        const auto number = static_cast<std::size_t>(row.get<std::int64_t>(3).value());
        ModelRow wanted = model.at(number);
        wanted.resize(row.size());
        row.cells(cells);
        ASSERT_EQ(cells, wanted);
        for (std::size_t i = 0; i < wanted.size(); ++i) {
            ASSERT_EQ(row.cell(row.column(i).name), wanted[i]);
            const ColumnType type = row.column(i).type;
            if (type == ColumnType::i64 || type == ColumnType::u64 || type == ColumnType::decimal) {
                // The C library rounds the digits by itself.
                const std::string text = row.text(i);
                ASSERT_EQ(row.get<double>(i),
                          text.empty() ? std::nullopt
                                       : std::optional(std::strtod(text.c_str(), nullptr)));
            }
        }
        seen[number] = true;
    }
    EXPECT_EQ(rows.size(), model.size());
    EXPECT_EQ(std::ranges::count(seen, false), 0);
}

class RowModel : public RowsTest, public ::testing::WithParamInterface<int> {};

TEST_P(RowModel, GivesBackEveryCellThroughWideningAndCopies) {
    const int seed = GetParam();
    RandomCells random(static_cast<std::uint64_t>(seed));
    const auto any_type = [&] { return static_cast<ColumnType>(1 + random.below(11)); };
    RowOptions options{.columns = {{"a", ColumnType::i64},
                                   {"b", ColumnType::i64},
                                   {"group", seed % 2 == 0 ? ColumnType::text : ColumnType::i64},
                                   {"number", ColumnType::i64}},
                       .by = {"group"}};
    (seed % 3 == 2 ? options.x : options.key) = "a";
    if (seed % 3 > 0) (seed % 3 == 2 ? options.y : options.end) = "b";
    for (int type = 1; type <= 11; ++type) {
        options.columns.push_back(
            {"column " + std::to_string(type), static_cast<ColumnType>(type)});
    }
    std::vector<ModelRow> model;
    for (unsigned round = 0; round < 8; ++round) {
        auto txn = store_.write();
        RowWriter rows = txn.rows("t", options);
        if (round % 3 == 2)
            rows.add_column(
                options.columns.emplace_back(ColumnInfo{std::to_string(round), any_type()}));
        std::optional<RowLoader> load;
        if (round % 2 == 1) load = rows.loader();
        for (unsigned i = 0; i < 80; ++i) {
            ModelRow& cells = model.emplace_back();
            for (const ColumnInfo& column : options.columns)
                cells.push_back(random.of(column.type, 8 * round + i / 10));
            const auto start =
                static_cast<std::int64_t>(random.below(100)) - 50 + (round == 7 ? 1LL << 60 : 0);
            cells[0] = start;
            cells[1] = start + static_cast<std::int64_t>(random.below(20));
            cells[2] = random.of(options.columns[2].type, round < 5 ? 2 : 21);
            cells[3] = static_cast<std::int64_t>(model.size() - 1);
            load ? load->add(cells) : rows.append(cells);
        }
        if (load) load->finish();
        if (round % 4 == 3) expect_rows(rows, model);
        txn.commit();
    }
    store_.backup(dir_ / "backup");
    salvage(dir_ / "s", dir_ / "salvaged");
    store_.compact();
    for (const char* name : {"s", "backup", "salvaged"}) {
        const auto snapshot = Store::open(dir_ / name).read();
        expect_rows(snapshot.rows("t"), model);
        EXPECT_TRUE(check(snapshot).ok());
    }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RowModel, ::testing::Range(0, 6));

}  // namespace
}  // namespace pleat::test
