// Pleat's own dump. docs/command.md gives the layout, which every release must go on reading.
#include "dump/reader.hpp"

#include <pleat/options.hpp>
#include <pleat/text/escape.hpp>
#include <pleat/text/key_format.hpp>

#include "engine/ingest/failure.hpp"

namespace pleat::cli {
namespace {

/// Every byte of the largest key and value may take four.
constexpr std::size_t max_dump_line_bytes = 4 * (limits::value_bytes + limits::key_bytes) + 16;

class DumpReader {
public:
    DumpReader(LineBuffer& lines, DumpSink& sink) : lines_(lines), sink_(sink) {}

    void read_to_end_mark() {
        for (;;) {
            std::string_view line = take_dump_line(lines_);
            if (take(line, "end ")) {
                if (line == std::to_string(records_)) return;
                refuse_dump(lines_, fmt::format("the dump is cut off or altered: it has {}, not {}",
                                                counted(records_, "record"), in_quotes(line)));
            }
            if (take(line, "table ")) {
                read_table(line);
            } else if (keys_.type && take(line, "+")) {
                read_record(line);
            } else if (keys_.type && take(line, "group ")) {
                decode(line, group_);
            } else if (keys_.type && take(line, "metadata ")) {
                sink_.metadata(decode(line, value_));
            } else if (keys_.type && take(line, "attribute ")) {
                const std::string_view name = decode(take_until(line, '\t'), key_);
                sink_.attribute(name, decode(line, value_));
            } else {
                refuse(in_quotes(line) + " does not belong here");
            }
        }
    }

private:
    /// Whatever is wrong with the last line, the likely cause is that the rest is missing.
    [[noreturn]] void refuse(const std::string& reason) {
        refuse_dump(lines_, lines_.peek_line() ? reason : "the dump is cut off");
    }

    std::string_view decode(std::string_view text, std::string& bytes) {
        if (!unescape(text, bytes)) refuse("a backslash starts no valid escape");
        return bytes;
    }

    void read_table(std::string_view line) {
        const auto form = TableForm::named(take_until(line, ' '));
        if (!form) refuse("the key type is unknown");
        form_ = *form;
        keys_.type = form_.type;
        group_.clear();
        sink_.table(decode(line, value_), form_);
    }

    std::uint64_t read_code(std::string_view text) {
        const auto number = keys_.read(text);
        const auto code = number ? KeyCodes(form_.type).code_of(*number) : std::nullopt;
        if (!code) refuse(fmt::format("{} is no {} key", in_quotes(text), to_string(form_.type)));
        return *code;
    }

    void read_record(std::string_view line) {
        if (line.find('\t') == std::string_view::npos)
            refuse("the record has no tab after its key");
        std::string_view text = take_until(line, '\t');
        AnyKey key;
        if (keys_.type == KeyType::bytes) {
            key.bytes = decode(text, key_);
        } else if (form_.kind == TableKind::keys) {
            key.code = read_code(text);
        } else {
            key.code = read_code(take_until(text, ','));
            key.second = read_code(text);
        }
        try {
            sink_.record(group_, key, decode(line, value_));
        } catch (const Error& error) {
            if (error.code() != ErrorCode::invalid_argument) throw;
            refuse(error.what());
        }
        ++records_;
    }

    LineBuffer& lines_;
    DumpSink& sink_;
    TableForm form_;
    KeyFormat keys_{.mark = DecimalMark::point};
    std::string group_;
    std::string key_;
    std::string value_;
    std::uint64_t records_ = 0;
};

}  // namespace

void refuse_dump(const LineBuffer& lines, std::string_view reason) {
    fail("{}:{}: {}", lines.name(), lines.line() - 1, reason);
}

std::string_view take_dump_line(LineBuffer& lines) {
    const auto line = lines.take_line();
    if (!line) refuse_dump(lines, "the dump is cut off");
    return *line;
}

void read_dump(Stream& text, const std::string& name, const MdbOptions& options, DumpSink& sink) {
    LineBuffer lines(text, name, max_dump_line_bytes);
    // Not by lines: a file of another kind may have no line end for gigabytes.
    std::string_view start;
    for (; start.size() < dump_magic.size() && !lines.ended();
         start = {lines.begin(), lines.end()}) {
        lines.extend();
    }
    if (start.starts_with("VERSION=")) return read_mdb_dump(lines, options, sink);
    if (dump_magic.starts_with(start)) fail("{}: the dump is cut off at its start", name);
    if (!start.starts_with(dump_magic)) {
        fail("{} is not from `pleat dump` or mdb_dump; for a table of text use `pleat import`",
             name);
    }
    while (auto line = lines.take_line()) {  // Dumps may be joined end to end.
        if (line->empty()) continue;
        if (!take(*line, dump_magic)) refuse_dump(lines, "there is text after the dump's end");
        constexpr int newest = static_cast<int>(DumpVersion::newest);
        if (line->size() != 1 || line->front() < '1' || line->front() > '0' + newest) {
            refuse_dump(lines, fmt::format("the dump has version {}, and this release reads up to "
                                           "{}; upgrade Pleat",
                                           in_quotes(*line), newest));
        }
        DumpReader(lines, sink).read_to_end_mark();
    }
}

}  // namespace pleat::cli
