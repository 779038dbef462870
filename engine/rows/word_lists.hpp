// Which texts a typed table keeps in a list, so that its rows need only their place in it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <pleat/name_map.hpp>

#include "engine/rows/description.hpp"

namespace pleat::engine {

/// A column's first few texts are listed at once, so that a column with few of them has rows of one
/// width. A later one is listed when it comes again, so text that never repeats fills no list.
///
/// Each addition rewrites the table's description. So new words wait, and rows spell them out,
/// until that has wasted a fixed share of the description's size.
class WordLists {
public:
    using Words = std::vector<std::vector<KeptCell>>;

    WordLists(const Words& listed, std::size_t description_bytes);

    /// The word's place in the column's list, if it has one or gets one by list_waiting().
    std::optional<std::uint32_t> place_of(std::size_t column, std::string_view text) {
        if (column >= lists_.size()) lists_.resize(column + 1);
        List& list = lists_[column];
        const std::uint32_t* place = list.places ? list.places->find(text) : nullptr;
        if (place != nullptr && *place < list.listed) [[likely]]
            return *place;
        return place_of_new(list, column, text, place);
    }

    /// Whether place_of() has given a place that the lists do not have yet.
    bool must_list() const noexcept { return must_list_; }
    void list_waiting(Words& listed);
    void set_description_bytes(std::size_t bytes) noexcept { description_bytes_ = bytes; }

private:
    struct List {
        std::optional<NameMap<std::uint32_t>> places;
        std::uint32_t listed = 0;
        std::vector<std::string_view> waiting;
    };

    std::optional<std::uint32_t> place_of_new(List& list, std::size_t column, std::string_view text,
                                              const std::uint32_t* waiting_place);
    bool has_seen(std::size_t column, std::string_view text);

    std::vector<List> lists_;
    /// Hashes of some texts that have come once.
    std::vector<std::uint32_t> seen_;
    std::size_t word_bytes_ = 0;
    std::size_t wasted_bytes_ = 0;
    std::size_t description_bytes_;
    bool must_list_ = false;
};

}  // namespace pleat::engine
