// The limits bound what each reader of the table has to parse when it opens it.
#include "engine/rows/word_lists.hpp"

namespace pleat::engine {
namespace {

constexpr std::size_t words_listed_at_once = 64;
constexpr std::size_t most_words_of_a_column = 4096;
constexpr std::size_t longest_word = 255;
constexpr std::size_t most_word_bytes = std::size_t{256} << 10;
/// What a word takes in the description, beside its text.
constexpr std::size_t bytes_of_a_line = 6;
constexpr std::size_t description_bytes_a_wasted_byte = 128;
constexpr std::size_t remembered_texts = std::size_t{1} << 15;

}  // namespace

WordLists::WordLists(const Words& listed, std::size_t description_bytes)
    : lists_(listed.size()), description_bytes_(description_bytes) {
    for (std::size_t column = 0; column < listed.size(); ++column) {
        List& list = lists_[column];
        if (!listed[column].empty()) list.places.emplace();
        for (const KeptCell& word : listed[column]) {
            const std::string_view text = word.view().text();
            if (list.places->find(text) == nullptr) list.places->add(text, list.listed);
            ++list.listed;
            word_bytes_ += text.size() + bytes_of_a_line;
        }
    }
}

bool WordLists::has_seen(std::size_t column, std::string_view text) {
    seen_.resize(remembered_texts);
    const std::uint64_t hash = std::hash<std::string_view>()(text) + column * 0x9E3779B97F4A7C15;
    const auto check = static_cast<std::uint32_t>(hash >> 32);
    return std::exchange(seen_[hash % remembered_texts], check) == check;
}

std::optional<std::uint32_t> WordLists::place_of_new(List& list, std::size_t column,
                                                     std::string_view text,
                                                     const std::uint32_t* waiting_place) {
    const auto next = static_cast<std::uint32_t>(list.listed + list.waiting.size());
    const std::uint32_t place = waiting_place != nullptr ? *waiting_place : next;
    if (waiting_place == nullptr) {
        if (text.empty() || text.size() > longest_word || next >= most_words_of_a_column ||
            word_bytes_ + text.size() + bytes_of_a_line > most_word_bytes ||
            (next >= words_listed_at_once && !has_seen(column, text))) {
            return std::nullopt;
        }
        if (!list.places) list.places.emplace();
        if (list.waiting.size() == list.waiting.capacity()) list.waiting.reserve(2 * next + 1);
        list.waiting.push_back(list.places->add(text, place));
        word_bytes_ += text.size() + bytes_of_a_line;
    }
    wasted_bytes_ += text.size();
    must_list_ = must_list_ || place < words_listed_at_once ||
                 wasted_bytes_ * description_bytes_a_wasted_byte >= description_bytes_;
    return must_list_ ? std::optional(place) : std::nullopt;
}

void WordLists::list_waiting(Words& listed) {
    for (std::size_t column = 0; column < lists_.size(); ++column) {
        List& list = lists_[column];
        for (const std::string_view text : list.waiting)
            listed[column].emplace_back(CellValue(text));
        list.listed += static_cast<std::uint32_t>(list.waiting.size());
        list.waiting.clear();
    }
    wasted_bytes_ = 0;
    must_list_ = false;
}

}  // namespace pleat::engine
