// A random table, written in a random dialect, must give its keys back or be refused with an
// option. The writer shares no code with the reader. PLEAT_SEED chooses other tables.
#include <fmt/chrono.h>
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <random>

#include "tests/ingest/reading.hpp"
#include "tests/tools/command.hpp"

namespace pleat::test {
namespace {

class RandomFile {
public:
    explicit RandomFile(std::uint64_t seed) : random_(seed) {
        separator_ = pick({",", ",", ";", "\t", "|", " "});
        comma_ = (separator_ == ";" || separator_ == "\t") && chance(2);
        columns_.resize(1 + below(5));
        const bool wants_header = !chance(5);
        // With no header above them, lines such as 1,234 are taken to be two cells.
        plain_numbers_ = columns_.size() == 1 && !wants_header;
        comma_ = comma_ && !plain_numbers_;
        const std::size_t key = below(columns_.size());
        const std::size_t rows = 3 + below(chance(4) ? 60 : 5);
        for (std::size_t i = 0; i < columns_.size(); ++i) {
            columns_[i] = i == key ? key_column(rows) : neighbour(i, rows);
        }
        const bool has_header = named_keys_ || wants_header;
        key_column_ = has_header && (named_keys_ || chance(2)) ? "k" : std::to_string(key + 1);
        write(has_header, rows);
    }

    std::string text;
    std::string keys;
    const std::string& key_column() const { return key_column_; }

private:
    struct Column {
        std::string name;
        std::string unit;
        std::vector<std::string> cells{};
    };

    std::size_t below(std::size_t end) { return random_() % end; }
    bool chance(std::size_t one_in) { return below(one_in) == 0; }
    std::string pick(std::initializer_list<const char*> any) {
        return any.begin()[below(any.size())];
    }

    std::string decimal(std::size_t whole, std::string_view fraction, bool grouped) const {
        std::string digits = std::to_string(whole);
        if (grouped && digits.size() > 3) digits.insert(digits.size() - 3, comma_ ? "." : ",");
        return fmt::format("{}{}{}", digits, comma_ ? ',' : '.', fraction);
    }

    Column key_column(std::size_t rows) {
        Column column{"k", "s"};
        const std::size_t kind = below(5);
        const bool grouped = chance(3) && !plain_numbers_;
        const std::string pattern =
            pick({"%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d %H:%M:%S", "%d.%m.%Y %H:%M:%S",
                  "%m/%d/%Y %H:%M:%S", "%d/%m/%y %H:%M:%S", "%y/%m/%d %H:%M:%S",
                  "%d-%b-%Y %H:%M:%S", "[%d/%b/%Y:%H:%M:%S +0000]"});
        auto time = static_cast<std::time_t>(1'600'000'000 + below(100'000'000));
        named_keys_ = kind == 4;
        for (std::size_t i = 0; i < rows; ++i) {
            const std::size_t whole = 1 + below(kind == 2 ? 999 : 99'999);
            std::string key = std::to_string(whole);
            std::string cell = key;
            if (kind == 1 || kind == 2) {
                // With three decimals, each key could also be a whole number with grouped
                // thousands.
                const std::string fraction =
                    fmt::format("{:0{}}{}", below(kind == 1 ? 10 : 100), kind, 1 + below(9));
                key += "." + fraction;
                cell = decimal(whole, fraction, grouped);
            } else if (kind == 3) {
                time += static_cast<std::time_t>(below(400'000));
                key = fmt::format("{:%Y-%m-%dT%H:%M:%S}Z", fmt::gmtime(time));
                cell = fmt::format(fmt::runtime("{:" + pattern + "}"), fmt::gmtime(time));
            } else if (kind == 4) {
                key = cell = pick({"North", "Harbour Office", "k for Parks", "Zürich"}) + "x" + key;
            }
            keys += (i > 0 ? " " : "") + key;
            column.cells.push_back(cell);
        }
        return column;
    }

    Column neighbour(std::size_t place, std::size_t rows) {
        const std::size_t kind = below(7);
        const std::array<const char*, 7> names{"count",   "price", "version", "host",
                                               "charges", "note",  "site"};
        Column column{fmt::format("{}_{}", names[kind], static_cast<char>('a' + place)),
                      kind < 2 ? "kg" : ""};
        for (std::size_t i = 0; i < rows; ++i) {
            const std::array<std::string, 7> cells{
                std::to_string(below(500)),
                decimal(below(3000), fmt::format("{:02}", below(100)), false),
                fmt::format("{}.{}", below(4), below(12)),
                fmt::format("192.168.{}.{}", 100 + below(100), 100 + below(100)),
                pick({"1", "2", "1,2", "2,3"}),
                pick({"fine", "see above", "a, b; c", "5\" pipe", "\"so\" it goes", "two\nlines"}),
                pick({"Oslo", "Le Mans", "Köln"})};
            column.cells.push_back(cells[kind]);
        }
        return column;
    }

    std::string quoted(const std::string& cell) const {
        const bool must = cell.empty()
                              ? separator_ == " "
                              : cell.find_first_of("\"\n" + separator_) != std::string::npos;
        if (!must && !quotes_all_) return cell;
        std::string text_in_quotes = "\"";
        for (const char c : cell) text_in_quotes.append(c == '"' ? 2 : 1, c);
        return text_in_quotes + '"';
    }

    template <class CellOf>
    void write_row(std::string_view start, CellOf cell_of) {
        text += start;
        for (const Column& column : columns_) {
            text += (&column == columns_.data() ? "" : separator_) + quoted(cell_of(column));
        }
        text += line_end_;
    }

    void write(bool has_header, std::size_t rows) {
        line_end_ = pick({"\n", "\r\n"});
        quotes_all_ = chance(6);
        const bool wide = columns_.size() > 1;
        if (chance(6)) text += "\uFEFF";
        for (std::size_t i = below(3); i > 0; --i)
            text += pick({"# made by hand", "## v=1.2, of 3"}) + line_end_;
        if (has_header && wide && chance(3)) {
            text += pick({"Readings of the north station", "Export, version 1.2"}) + line_end_ +
                    line_end_;
        }
        const bool labels = has_header && wide && key_column_ == "k" && chance(6);
        if (has_header) {
            const bool marked = wide && !labels && !quotes_all_ && key_column_ == "k" && chance(3);
            write_row(marked ? pick({"#", "# ", "#Fields: "}) : "", [](auto& c) { return c.name; });
            if (wide && !labels && !named_keys_ && chance(4))
                write_row("", [](auto& c) { return c.unit; });
        }
        for (std::size_t i = 0; i < rows; ++i) {
            write_row(labels ? quoted(fmt::format("row{}", i)) + separator_ : "",
                      [&](const Column& column) { return column.cells[i]; });
        }
    }

    std::mt19937_64 random_;
    std::string separator_;
    std::string line_end_;
    std::string key_column_;
    bool comma_ = false;
    bool plain_numbers_ = false;
    bool quotes_all_ = false;
    bool named_keys_ = false;
    std::vector<Column> columns_;
};

TEST(RoundTrip, GivesTheSameKeysOrNamesAnOption) {
    const char* chosen = std::getenv("PLEAT_SEED");
    constexpr std::uint64_t files = 3000;
    const std::uint64_t first = chosen != nullptr ? files * std::stoull(chosen) : 0;
    std::uint64_t refused = 0;
    std::uint64_t wrong = 0;
    for (std::uint64_t seed = first; seed < first + files && wrong < 12; ++seed) {
        const RandomFile file(seed);
        const TextRead read = read_text(file.text, {file.key_column()});
        // Offering to skip rows settles nothing.
        const std::size_t option = read.error.find("; pass --");
        if (option != std::string::npos && read.error.find("; pass --skip-bad-rows") != option) {
            ++refused;
        } else if (read.keys != file.keys) {
            ++wrong;
            ADD_FAILURE() << "--key " << file.key_column() << " gave " << read.keys.substr(0, 200)
                          << '\n'
                          << read.remarks << file.text.substr(0, 400);
        }
    }
    RecordProperty("refused", static_cast<int>(refused));
    EXPECT_LT(refused, files / 8);
}

TEST(RoundTrip, IsTheSameOnAnyNumberOfThreads) {
    // Cells with line breaks straddle the pieces, and one is longer than several of them.
    std::mt19937 random(5);
    std::string text = "k,v\n0,\"a \"\"b\"\"\"\n";
    Grid expected{{"0", "a \"b\""}};
    for (int key = 1; key < 60'000; ++key) {
        std::string cell = "x";
        for (auto lines = key == 30'000 ? 200'000 : random() % 6; lines > 0; --lines)
            cell += "\n7,y";
        if (key % 10'000 == 0) text += "# note\nnone,z\n";
        text += fmt::format("{},\"{}\"\n", key, cell);
        expected.push_back({std::to_string(key), cell});
    }
    const auto read_on = [&](unsigned threads) {
        return read_text(text, {.key_column = "k", .skip_bad_rows = true, .threads = threads});
    };
    const TextRead alone = read_on(1);
    EXPECT_TRUE(parse_csv(alone.rows) == expected);
    const auto lines_above = std::count(text.data(), &text[text.find("none,z")], '\n');
    EXPECT_NE(alone.remarks.find(fmt::format("5 bad rows, the first at text:{}:", lines_above + 1)),
              std::string::npos);
    for (const unsigned threads : {2U, 7U}) {
        const TextRead shared = read_on(threads);
        EXPECT_TRUE(shared.rows == alone.rows);
        EXPECT_EQ(shared.remarks, alone.remarks);
    }
}

}  // namespace
}  // namespace pleat::test
