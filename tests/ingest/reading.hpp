// Reads a text as `import` does, without a store.
#pragma once

#include <string>
#include <string_view>

#include <pleat/any_table.hpp>
#include "engine/ingest/input/input_table.hpp"

namespace pleat::test {

struct TextRead {
    /// The header's names, with bars between them.
    std::string names;
    /// As the command prints them, with spaces between them.
    std::string keys;
    /// As CSV.
    std::string rows;
    /// What the command would say, a line each.
    std::string remarks;
    std::string error;
};

inline TextRead read_text(std::string_view text, ingest::InputOptions options) {
    using namespace ingest;
    TextRead read;
    try {
        StringSource source(text);
        InputTable input(source, std::move(options));
        for (const std::string& name : input.header()) {
            read.names += (&name == input.header().data() ? "" : "|") + name;
        }
        const KeyType type = *input.format().type;
        const KeyCodes codes(type);
        for (input.start(); input.next();) {
            if (!read.rows.empty()) read.keys += ' ';
            const std::uint64_t code =
                type == KeyType::bytes ? 0 : codes.code_of(input.key()).value();
            append_key(read.keys, type, {code, input.key_cell()});
            read.rows.append(input.csv()).append("\n");
        }
        read.remarks = input.describe() + '\n';
        for (const std::string& remark : input.remarks()) read.remarks += remark + '\n';
    } catch (const Failure& failure) {
        read.keys = read.error = failure.what();
    }
    return read;
}

}  // namespace pleat::test
