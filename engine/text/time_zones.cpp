// Finds a zone's file by its name, and turns readings of its clocks into offsets.
#include <pleat/text/time_zones.hpp>

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include <pleat/text/chars.hpp>

#include "engine/text/zone_file.hpp"

namespace pleat {
inline namespace text {
namespace {

class FixedZone : public TimeZone {
public:
    explicit FixedZone(int offset) : offset_(offset) {}

    std::string name() const override {
        const int minutes = std::abs(offset_) / 60;
        if (minutes == 0) return "UTC";
        return fmt::format("{}{:02}:{:02}", offset_ < 0 ? '-' : '+', minutes / 60, minutes % 60);
    }
    Offsets offsets_at(std::int64_t /*clock_seconds*/) const override { return {offset_, offset_}; }

private:
    int offset_;
};

class PlaceZone : public TimeZone {
public:
    PlaceZone(std::string name, engine::ClockHistory history)
        : name_(std::move(name)), history_(std::move(history)) {}

    std::string name() const override { return name_; }
    Offsets offsets_at(std::int64_t clock_seconds) const override {
        // No clock is a day away from UTC, so any change that matters lies between these two.
        const int before = history_.offset_at(clock_seconds - day_seconds);
        const int after = history_.offset_at(clock_seconds + day_seconds);
        if (before == after) return {before, before};
        const bool is_before = history_.offset_at(clock_seconds - before) == before;
        const bool is_after = history_.offset_at(clock_seconds - after) == after;
        if (is_before != is_after) return {is_before ? before : after, is_before ? before : after};
        return {std::max(before, after), std::min(before, after), !is_before};
    }

private:
    std::string name_;
    engine::ClockHistory history_;
};

std::filesystem::path database_folder() {
    const char* const chosen = std::getenv("TZDIR");
    return chosen != nullptr && *chosen != 0 ? chosen : "/usr/share/zoneinfo";
}

/// Rules out paths, and names that depend on the machine, such as localtime.
bool is_place_name(std::string_view name) {
    const auto is_usual = [](char c) {
        return is_letter(c) || is_digit(c) || c == '/' || c == '_' || c == '-' || c == '+';
    };
    return !name.empty() && name[0] >= 'A' && name[0] <= 'Z' && std::ranges::all_of(name, is_usual);
}

/// The database's own spelling of a name such as "europe/berlin". Empty if it has no such file.
std::string spelled_as_in_database(std::string_view name) {
    const std::filesystem::path root = database_folder();
    std::filesystem::path found;
    while (!name.empty()) {
        const std::string_view part = take_until(name, '/');
        std::error_code error;
        std::filesystem::directory_iterator entry(root / found, error);
        const std::filesystem::directory_iterator end;
        while (entry != end && !same_ascii(entry->path().filename().string(), part)) {
            entry.increment(error);
        }
        if (entry == end) return {};
        found /= entry->path().filename();
    }
    return found.string();
}

std::shared_ptr<const TimeZone> find_place(const std::string& name) {
    constexpr std::size_t longest_file = std::size_t{64} << 10;
    if (!is_place_name(name)) return nullptr;
    const std::filesystem::path path = database_folder() / name;
    std::string bytes(longest_file, '\0');
    const int file = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (file < 0) return nullptr;
    const ssize_t size = ::read(file, bytes.data(), bytes.size());
    ::close(file);
    bytes.resize(static_cast<std::size_t>(std::max<ssize_t>(size, 0)));
    std::optional<engine::ClockHistory> history = engine::ClockHistory::parse(bytes);
    return history ? std::make_shared<PlaceZone>(name, std::move(*history)) : nullptr;
}

}  // namespace

std::shared_ptr<const TimeZone> find_time_zone(std::string_view name) {
    // As a zone, CET has a summer time, and the database knows it. It reads GMT+2 the other way
    // round.
    const bool has_sign = name.find_first_of("+-") != std::string_view::npos;
    const auto offset = parse_utc_offset(name);
    if (offset && has_sign) return std::make_shared<FixedZone>(*offset);
    if (auto zone = find_place(std::string(name))) return zone;
    // Without the database, a zone that has a summer time must not pass for its winter offset.
    if (!offset || is_one_of(name, {"wet", "cet", "eet"})) {
        return find_place(spelled_as_in_database(name));
    }
    return std::make_shared<FixedZone>(*offset);
}

}  // namespace text
}  // namespace pleat
