// Pleat's own dump. docs/command.md gives the layout, which every release must go on reading.
#include "dump/reader.hpp"

#include <pleat/options.hpp>
#include <pleat/text/chars.hpp>
#include <pleat/text/escape.hpp>
#include <pleat/text/key_format.hpp>

#include "failure.hpp"

namespace pleat::cli {
namespace {

class DumpReader {
public:
    DumpReader(DumpText& text, DumpSink& sink) : text_(text), sink_(sink) {}

    void read_to_end_mark() {
        for (;;) {
            std::string_view line = text_.begin_line();
            if (keys_.type && take(line, "+")) {
                read_record(line);
            } else if (take(line, "end ")) {
                text_.expect_line_end();
                if (line == std::to_string(records_)) return;
                text_.refuse(fmt::format("the dump is cut off or altered: it has {}, not {}",
                                         counted(records_, "record"), in_quotes(line)));
            } else if (take(line, "table ")) {
                read_table(line);
            } else if (keys_.type && take(line, "group ")) {
                decode_rest(line, "group name", limits::name_bytes, group_);
            } else if (keys_.type && take(line, "metadata ")) {
                sink_.metadata(decode_rest(line, "metadata", limits::value_bytes, value_));
            } else if (keys_.type && take(line, "attribute ")) {
                decode_to_tab(line, "attribute name", limits::name_bytes, key_);
                sink_.attribute(key_, decode_rest(line, "attribute", limits::value_bytes, value_));
            } else {
                refuse(in_quotes(line) + " does not belong here");
            }
        }
    }

private:
    /// Whatever is wrong with the last line, the likely cause is that the rest is missing.
    [[noreturn]] void refuse(const std::string& reason) {
        text_.refuse(text_.at_end() ? "the dump is cut off" : reason);
    }

    void decode(std::string_view text, std::string& bytes) {
        if (!unescape(text, bytes)) refuse("a backslash starts no valid escape");
    }

    void decode_to_tab(std::string_view& line, std::string_view what, std::size_t limit,
                       std::string& bytes) {
        const std::string_view text = take_until(line, '\t');
        text_.check_size(what, text.size() / 4, limit);  // No escape is longer than four bytes.
        decode(text, bytes);
        text_.check_size(what, bytes.size(), limit);
    }

    std::string_view decode_rest(std::string_view line, std::string_view what, std::size_t limit,
                                 std::string& bytes) {
        const auto append = [&](std::string_view piece, bool is_last, std::string& out) {
            const std::size_t unused = is_last ? 0 : unfinished_escape(piece);
            const bool is_first = out.empty();
            decode(piece.substr(0, piece.size() - unused), is_first ? out : piece_);
            if (!is_first) out += piece_;
            return unused;
        };
        text_.decode_rest(line, what, limit, bytes, append);
        return bytes;
    }

    void read_table(std::string_view line) {
        const auto form = TableForm::named(take_until(line, ' '));
        if (!form) refuse("the key type is unknown");
        form_ = *form;
        keys_.type = form_.type;
        group_.clear();
        sink_.table(decode_rest(line, "table name", limits::name_bytes, value_), form_);
    }

    std::uint64_t read_code(std::string_view text) {
        const auto number = keys_.read(text);
        const auto code = number ? KeyCodes(form_.type).code_of(*number) : std::nullopt;
        if (!code) refuse(fmt::format("{} is no {} key", in_quotes(text), to_string(form_.type)));
        return *code;
    }

    void read_record(std::string_view line) {
        if (line.find('\t') == std::string_view::npos) {
            if (text_.line_goes_on()) text_.check_size("key", line.size(), limits::key_bytes);
            refuse("the record has no tab after its key");
        }
        RecordKey key;
        if (keys_.type == KeyType::bytes) {
            decode_to_tab(line, "key", limits::key_bytes, key_);
            key.bytes = key_;
        } else if (form_.kind == TableKind::keys) {
            key.code = read_code(take_until(line, '\t'));
        } else {
            std::string_view text = take_until(line, '\t');
            key.code = read_code(take_until(text, ','));
            key.second = read_code(text);
        }
        try {
            sink_.record(group_, key, decode_rest(line, "value", limits::value_bytes, value_));
        } catch (const Error& error) {
            if (error.code() != ErrorCode::invalid_argument) throw;
            refuse(error.what());
        }
        ++records_;
    }

    DumpText& text_;
    DumpSink& sink_;
    TableForm form_;
    KeyFormat keys_{.mark = DecimalMark::point};
    std::string group_;
    std::string key_;
    std::string value_;
    std::string piece_;
    std::uint64_t records_ = 0;
};

}  // namespace

DumpSummary read_dump(const ReadBytes& read, const std::string& name, const MdbOptions& options,
                      DumpSink& sink) {
    DumpText text(read, name);
    const std::string_view start = text.peek(dump_magic.size() + 1);
    if (start.starts_with("VERSION=")) return read_mdb_dump(text, options, sink);
    if (dump_magic.starts_with(start)) fail("{}: the dump is cut off at its start", name);
    if (!start.starts_with(dump_magic)) {
        fail("{} is not from `pleat dump` or mdb_dump; for a table of text use `pleat import`",
             name);
    }
    while (!text.at_end()) {  // Dumps may be joined end to end.
        std::string_view line = text.begin_line();
        if (line.empty()) continue;
        if (!take(line, dump_magic)) text.refuse("there is text after the dump's end");
        text.expect_line_end();
        constexpr int newest = static_cast<int>(DumpVersion::newest);
        if (line.size() != 1 || line.front() < '1' || line.front() > '0' + newest) {
            text.refuse(fmt::format(
                "the dump has version {}, and this release reads up to {}; upgrade Pleat",
                in_quotes(line), newest));
        }
        DumpReader(text, sink).read_to_end_mark();
    }
    return {};
}

}  // namespace pleat::cli
