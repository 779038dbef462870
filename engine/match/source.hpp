// What the matcher needs of a table of keys, intervals or points: the candidates of each probe.
// The source applies `within`, `direction`, `exact` and `boundaries`. The matcher does the rest:
// groups, offset, sorting, threads, also, k, ties, one-to-one, aggregates and the order of output.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include <pleat/match_options.hpp>

namespace pleat::engine {

/// One probe of a batch, in the form that is sorted.
struct Probe {
    std::uint64_t place;  ///< From MatchSource::place().
    std::uint32_t group;  ///< From MatchSource::open_group().
    std::uint32_t index;  ///< For ProbeReader.
};

/// The probes' numbers, with the offset added. A source is never asked for a probe that lacks one.
class ProbeReader {
public:
    ProbeReader(const Probes& probes, const MatchOptions& options, std::size_t first);

    Number key(std::uint32_t index) const {
        return has_offset_ ? shifted(probes_.keys[first_ + index]) : probes_.keys[first_ + index];
    }
    bool has_second() const noexcept { return probes_.second.size() > 0; }
    /// An interval's end, which moves with the offset.
    Number end(std::uint32_t index) const {
        return has_second() ? shifted(probes_.second[first_ + index]) : key(index);
    }
    /// A point's y, which does not.
    Number y(std::uint32_t index) const { return probes_.second[first_ + index]; }
    /// The probe's place in the caller's columns, for messages.
    std::size_t row(std::uint32_t index) const noexcept { return first_ + index; }
    const Probes& probes() const noexcept { return probes_; }
    /// Whether each probe is a single key of this type, with no offset.
    bool holds_keys_of(KeyType type) const noexcept;
    /// Sorted probes are scattered over the columns, so they are fetched ahead of a search.
    void prefetch(std::span<const Probe> probes, bool with_keys) const noexcept;

private:
    Number shifted(const Number& value) const;

    const Probes& probes_;
    const MatchOptions& options_;
    std::size_t first_;
    bool has_offset_;
};

struct Candidate {
    std::uint64_t code = 0;         ///< Of the key, the start or x.
    std::uint64_t second_code = 0;  ///< Of the end or y.
    std::string_view value{};       ///< The user's bytes, as a view into the store.
    /// Signed, and of one kind (exact or double) throughout. Needed only if the sink says so.
    Number distance{};
    /// Records with the same two codes must come one after another. This says that they come in
    /// the reverse of the order of their insertion, as they do from a backward cursor.
    bool newest_first = false;
};

class CandidateSink {
public:
    /// Takes a candidate of probes[i], where i never falls during a search. Returns false when that
    /// probe needs no more.
    virtual bool take(std::size_t i, const Candidate& candidate) = 0;

    bool needs_distances = false;
    /// How many candidates a probe will most likely take; it may go on to take any number.
    std::size_t expected = SIZE_MAX;

protected:
    ~CandidateSink() = default;
};

class MatchSource {
public:
    virtual ~MatchSource() = default;

    /// Of Candidate::code.
    virtual KeyType key_type() const = 0;
    /// Any line of the table. It tells whether the view is live, and whether threads may share it.
    virtual detail::Line line() const = 0;
    /// Throws invalid_argument if the probes lack a column that this table needs, or have one that
    /// it cannot use. The matcher checks their lengths.
    virtual void check(const Probes& probes) const = 0;

    /// The source's own number for a group, counting up from 1; nothing if it holds no records.
    /// Number 0 is always open: it is the table or group that the source was made for. Each name
    /// that is found is asked once, and never while a search runs.
    virtual std::optional<std::uint32_t> open_group(std::string_view name) = 0;
    /// The names of the table's groups; none if the source was made for one of them.
    virtual std::vector<std::string> groups() const = 0;
    /// The lowest and highest of a group's keys, for warnings. Empty if there are none, or if they
    /// mean nothing.
    virtual CodeRange extent(std::uint32_t group) const = 0;

    // Several threads call these two at once, with different probes.

    /// Sets each Probe::place, so that probes of a group that are sorted by it read pages in order.
    /// Throws invalid_argument for a probe that makes no sense, such as an end before its start.
    virtual void place(const ProbeReader& reader, std::span<Probe> probes) const = 0;
    /// Gives the sink the candidates of each probe in turn. With a direction they come nearest
    /// first, and else in the order in which the table's matches are promised, or in any order if
    /// the join only totals them. The probes, up to a
    /// few thousand, are of one group and sorted by place.
    virtual void search(const ProbeReader& reader, std::span<const Probe> probes,
                        CandidateSink& sink) const = 0;
};

}  // namespace pleat::engine
