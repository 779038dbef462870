// The tables and groups that a snapshot opens once its memory is spent.
//
// Threads share a snapshot without locks, so it can never close a line. It keeps nothing of these
// instead: a handle's number says where the line's entry lies in the catalogue, and each thread
// remembers the last few lines that it has used.
#pragma once

#include <atomic>

#include "engine/catalogue/open_table.hpp"

namespace pleat::engine {

class TransientLines final : public LineKeeper {
public:
    explicit TransientLines(Session& snapshot);
    TransientLines(const TransientLines&) = delete;
    TransientLines& operator=(const TransientLines&) = delete;
    /// Makes the handles stale.
    ~TransientLines() override;

    /// The table must exist.
    OpenTable& table(std::string_view name);
    /// An empty line if there is no such group.
    LineState& group(OpenTable& table, std::string_view name);
    LineState& reopen(std::uint64_t number) override;

private:
    LineState& open(std::uint64_t table_place, std::uint64_t group_part);
    std::uint64_t place_of_table(std::string_view name) const;
    unsigned group_prefix_bits(const OpenTable& table) const noexcept;

    Session& snapshot_;
    unsigned table_prefix_bits_;
    Ticket& ticket_;
    std::atomic<std::uint64_t> numbers_used_{0};
};

}  // namespace pleat::engine
