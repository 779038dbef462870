// The candidates in a table of keys.
#pragma once

#include "engine/match/probe_ends.hpp"
#include "engine/match/reach.hpp"
#include "engine/match/source.hpp"

namespace pleat::engine {

/// What tables of ordered keys and of byte keys share: each group is one key line.
class LineSource : public MatchSource {
public:
    LineSource(detail::Line line, KeyType type) : lines_{line}, type_(type) {}

    KeyType key_type() const override { return type_; }
    detail::Line line() const override { return lines_[0]; }
    std::optional<std::uint32_t> open_group(std::string_view name) override;
    std::vector<std::string> groups() const override;
    const detail::Line& line_of(std::uint32_t group) const { return lines_[group]; }

private:
    std::vector<detail::Line> lines_;
    KeyType type_;
};

class ByteKeySource final : public LineSource {
public:
    ByteKeySource(detail::Line line, const MatchOptions& options);

    void check(const Probes& probes) const override;
    CodeRange extent(std::uint32_t) const override { return CodeRange::none(); }
    void place(const ProbeReader& reader, std::span<Probe> probes) const override;
    void search(const ProbeReader& reader, std::span<const Probe> probes,
                CandidateSink& sink) const override;
};

/// A probe is a number, or an interval. The keys inside an interval are at distance 0.
class KeySource final : public LineSource {
public:
    KeySource(detail::Line line, KeyType type, const MatchOptions& options);

    void check(const Probes& probes) const override;
    CodeRange extent(std::uint32_t group) const override;
    void place(const ProbeReader& reader, std::span<Probe> probes) const override;
    void search(const ProbeReader& reader, std::span<const Probe> probes,
                CandidateSink& sink) const override;

    /// The keys within the tolerance of a probe.
    CodeRange window(const ProbeReader& reader, const Probe& probe) const;
    /// Whether no record can be in reach both of a probe placed at `low` or before, and of one
    /// placed at `high` or after. In doubt, false.
    bool are_apart(const ProbeReader& reader, std::uint64_t low, std::uint64_t high) const;
    ProbeEnds ends_of(const ProbeReader& reader, const Probe& probe) const {
        return engine::ends_of(reader, probe, key_type(), half_open_);
    }
    /// The key minus the probe, or minus the nearer end of one that is an interval.
    Number distance(const ProbeEnds& ends, bool interval, std::uint64_t code) const {
        if (!interval || code < codes_.at_least(ends.first))
            return codes_.distance(ends.first, code);
        return codes_.distance(code > codes_.at_most(ends.last) ? ends.last : codes_.value_of(code),
                               code);
    }

private:
    using Ends = ProbeEnds;
    class Search;

    CodeRange window(const Ends& ends, bool interval) const;

    KeyCodes codes_;
    Reach reach_;
    std::optional<Direction> direction_;
    bool exact_;
    bool half_open_;
};

}  // namespace pleat::engine
