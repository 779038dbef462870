// near, nearest, range and get: one question to one group of a table.
#include "commands/access.hpp"
#include "commands/commands.hpp"
#include "commands/idle_options.hpp"
#include "failure.hpp"
#include "output/match_cells.hpp"
#include "output/row_printer.hpp"

namespace pleat::cli {
namespace {

/// The group that the arguments choose, with the means to read keys for it and print its rows.
class Query {
public:
    Query(const Arguments& args, const Snapshot& snapshot, Output& out)
        : args_(args),
          out_(out),
          table_(existing_table(snapshot, args.table_name())),
          form_(table_.form()),
          line_(args.group ? table_.group(*args.group) : table_),
          cells_(table_, args.select),
          group_rows_(cells_.rows_of(args.group_name())),
          keys_(args, table_),
          rows_(out, args.format.value_or("")) {
        warn_of_group(args, table_);
        warn_of_key_options(args, form_, keys_);
        warn_if_idle(args.count && args.format, "--format", "--count prints one number");
        warn_if_idle(args.count && args.reverse, "--reverse", "--count prints one number");
    }

    void print_matches() {
        const TypedPlace place = typed_place(*args_.key, form_, keys_);
        answer(place, question_of(args_, form_, keys_.format()));
    }

    void print_range() {
        if (form_.kind == TableKind::points) return print_box();
        const Decimal low = keys_.position(*args_.key);
        const Decimal high = keys_.position(*args_.high);
        if (high < low) {
            warn_of_empty_range("LOW", "HIGH");
            return print_records(CodeRange::none());
        }
        if (form_.kind == TableKind::intervals) {
            const Question overlap{
                {.within = Tolerance(), .half_open = false, .boundaries = Boundaries::decimal}};
            return answer({low, high}, overlap);
        }
        print_records(keys_.range(*args_.key, *args_.high));
    }

    void print_values() {
        if (form_.kind != TableKind::keys) {
            fail(
                "get needs a table of keys, and this one holds {}; use `pleat near` with --delta 0",
                form_.description());
        }
        const std::optional<RecordKey> key = keys_.exact(*args_.key);
        const bool as_rows = !args_.raw && (!cells_.is_plain() || args_.format);
        if (as_rows) print_header();
        if (!key) return;
        for (const std::string_view value : line_.get_all(*key)) {
            if (as_rows) {
                print({*key, value});
                continue;
            }
            out_.text() += value;
            if (args_.raw) return;
            out_.line("");
        }
    }

private:
    void answer(const TypedPlace& place, const Question& question) {
        // A window of keys is a range, which can be counted unread and walked from either end.
        const bool is_range = form_.kind == TableKind::keys && !question.options.direction;
        const CodeRange range =
            is_range ? keys_.codes().around(place.first, *question.options.within) : CodeRange{};
        if (is_range && !args_.distance) return print_records(range);

        Probes probes{.keys = std::span(&place.first, 1)};
        if (place.second) probes.second = std::span(&*place.second, 1);
        if (args_.count) return print_count(probes, question.options);
        Matcher matcher = matcher_of(line_, question.options);
        MatchCells cells(cells_, question, matcher);
        const auto print_match = [&](const Match& match) {
            const Row row = group_rows_.row_of({{match.code, {}, match.second_code}, match.value});
            cells.append(rows_.begin_row(), probes, match, &row);
            if (cells_.has_values()) rows_.take_values(0, row);
            rows_.end_row();
        };
        rows_.header(cells.names(), cells_.has_header());
        for (std::size_t i = cells_.width(); cells_.has_values() && i < cells.names().size(); ++i)
            rows_.set_type(i, RowPrinter::Type::number);
        std::vector<Match> held;
        matcher.match(probes, [&](std::span<const Match> matches) {
            if (args_.reverse) {
                held.insert(held.end(), matches.begin(), matches.end());
            } else {
                std::ranges::for_each(matches, print_match);
            }
        });
        std::for_each(held.rbegin(), held.rend(), print_match);
    }

    /// As an aggregate, so that no match is held.
    void print_count(const Probes& probes, MatchOptions options) {
        options.aggregates = {Aggregate{}};
        matcher_of(line_, options).match(probes, [&](std::span<const Match> matches) {
            append_number(out_.text(), matches[0].aggregates[0]);
            out_.line("");
        });
    }

    void print_box() {
        const Box box{typed_point(*args_.key, keys_), typed_point(*args_.high, keys_)};
        if (args_.count) return out_.line("{}", line_.points().count_in_box(box));
        std::vector<PointRecord> found = line_.points().in_box(box);
        if (args_.reverse) std::ranges::reverse(found);
        print_header();
        for (const PointRecord& record : found) {
            using Codec = KeyCodec<double>;
            print(
                {{Codec::encode(record.point.x), {}, Codec::encode(record.point.y)}, record.value});
        }
    }

    void print_records(CodeRange range) {
        if (args_.count) return out_.line("{}", line_.count(range));
        print_header();
        line_.scan(
            range, [&](const AnyRecord& record) { print(record); }, args_.reverse);
    }

    void print_header() { rows_.header(cells_.names(), cells_.has_header()); }
    void print(const AnyRecord& record) { cells_.print(rows_, group_rows_.row_of(record)); }

    const Arguments& args_;
    Output& out_;
    AnyTable table_;
    TableForm form_;
    AnyTable line_;
    RecordCells cells_;
    Rows group_rows_;
    TypedKeys keys_;
    RowPrinter rows_;
};

void ask(const Arguments& args, Output& out, void (Query::*question)()) {
    read_store(args, out, [&](const Snapshot& snapshot) {
        Query query(args, snapshot, out);
        (query.*question)();
    });
}

}  // namespace

void run_near(const Arguments& args, Output& out) {
    if (!args.delta && !args.before && !args.after) {
        fail<UsageError>("near needs --delta, or --before and --after");
    }
    if (args.count && (args.distance || args.select)) {
        fail<UsageError>("--count does not go with {}", args.select ? "--select" : "--distance");
    }
    check_question(args);
    ask(args, out, &Query::print_matches);
}

void run_nearest(const Arguments& args, Output& out) {
    Arguments directed = args;
    directed.direction = args.direction.value_or("nearest");
    check_question(directed);
    ask(directed, out, &Query::print_matches);
}

void run_range(const Arguments& args, Output& out) {
    ask(args, out, &Query::print_range);
}

void run_get(const Arguments& args, Output& out) {
    ask(args, out, &Query::print_values);
}

}  // namespace pleat::cli
