// A record that is written before its pages are synced vouches for them: it lists them, with the
// sum of their checksums, so that after a power cut one can tell whether they all arrived.
//
// A small durable commit vouches for its own pages, and so needs only one sync. A pending commit
// vouches for every page that it uses and that was written since the last durable commit.
//
// The list is a log: a page is entered when it is written, and entered again to strike it off when
// it is freed. So what counts is the pages that it names an odd number of times, and the older part
// of it can lie on pages that never change. The newest of those pages is replaced as ids join it,
// so that pairs cancel there too. It alternates between two places, and names the other as its
// spare.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include "storage/commit_record.hpp"

namespace pleat::storage {

class PageReader;

/// The commit that would pass this syncs instead. That bounds what a power cut can lose, how far
/// the file grows meanwhile, and what opening the store has to check: 8 MiB.
inline constexpr std::uint32_t max_vouched_pages = 2048;

/// Collects what one transaction's record will vouch for.
class Voucher {
public:
    /// Gives a page that nothing else uses until the next durable commit, and its zeroed buffer.
    /// That is `spare`, unless it is none.
    using NewPage = std::function<std::pair<PageId, char*>(PageId spare)>;

    /// `inherited` is the list of the base commit if that is pending, and else empty.
    Voucher(const PageReader& reader, const Vouched& inherited);

    /// Whether an earlier pending commit wrote this page, or the value that starts on it.
    bool inherits(PageId id);

    /// Notes that a page, or the pages of a value, were written; `first` holds the first of them.
    void add(PageRun pages, const char* first);
    /// Takes back an add().
    void remove(PageId id) noexcept;
    /// Stops vouching for pages that an earlier pending commit wrote.
    void strike_off(PageRun pages, const char* first);

    /// False once there are too many pages to vouch for.
    bool is_possible() const noexcept { return !gave_up_; }
    /// The number of ids that the record has to hold. No add() so far can be taken back afterwards.
    std::size_t count_ids();
    /// Moves the ids to pages of their own, if they would crowd the short list out of the record.
    void shorten(const NewPage& new_page);
    /// Nothing if it does not fit in a record beside this many short runs.
    std::optional<Vouched> finish(std::size_t short_runs);

private:
    struct Written {
        std::uint32_t pages;
        std::uint64_t checksum;
    };

    const char* read_ids(PageId page) const;

    const PageReader& reader_;
    Vouched inherited_;
    std::optional<std::vector<PageId>> inherited_pages_;  // Sorted; read on first use.
    std::vector<PageId> ids_;
    PageId more_;
    std::uint32_t pages_;
    std::uint64_t sum_;
    std::map<PageId, Written> written_;  // Not yet in ids_ and sum_, since they may change again.
    bool gave_up_ = false;
};

/// Whether the file holds everything that the record vouches for.
bool arrived_whole(const CommitRecord& record, const File& file);

/// Writes the vouched pages over themselves. After a failed sync Linux takes them for clean, and
/// the next sync, through any handle, would otherwise succeed without them.
void write_again(const CommitRecord& record, File& file);

}  // namespace pleat::storage
