// The lines of a file that are not rows of its table, counted for the user.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "engine/ingest/layout/layout.hpp"
#include "engine/ingest/split/lines.hpp"

namespace pleat::ingest {

class Omissions {
public:
    enum class Kind {
        skipped,
        title,
        under_header,
        comment,
        rule,
        empty,
        repeated_header,
        unmapped,
        tail
    };

    void add(Kind kind, std::uint64_t line, std::string_view text, std::uint64_t count = 1);
    /// For each kind that occurred, its count and its first line.
    std::vector<std::string> describe() const;

private:
    struct Tally {
        std::uint64_t count = 0;
        std::uint64_t first_line = 0;
        std::string first_text;
    };
    std::array<Tally, static_cast<std::size_t>(Kind::tail) + 1> tallies_;
};

/// Reads up to the layout's first line of data, and counts what it passes.
void pass_preamble(ChunkReader& chunks, const Layout& layout, std::uint64_t skip_lines,
                   Omissions& omissions);

}  // namespace pleat::ingest
