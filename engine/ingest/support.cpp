// The calls of ingest_support.hpp.
#include <pleat/ingest_support.hpp>
#include <pleat/text/escape.hpp>

#include "engine/ingest/layout/columns.hpp"
#include "engine/ingest/options.hpp"
#include "engine/ingest/time_zones.hpp"

namespace pleat {

struct InputFile::State {
    State(const std::filesystem::path& path, bool wants_unpacking)
        : file(path.string()), unpacks(wants_unpacking) {}

    ingest::FileSource file;
    bool unpacks;
    bool is_started = false;
    std::unique_ptr<ingest::Stream> unpacked;
};

InputFile::InputFile(const std::filesystem::path& path, bool unpack)
    : state_(detail::reporting_no_memory([&] { return std::make_unique<State>(path, unpack); })) {}

InputFile::~InputFile() = default;

std::size_t InputFile::read(char* into, std::size_t size) {
    return detail::reporting_no_memory([&] {
        State& own = *state_;
        if (!own.is_started && own.unpacks) own.unpacked = ingest::unpacked(own.file, false);
        if (!own.is_started && !own.unpacks) own.file.rewind(false);
        own.is_started = true;
        return own.unpacks ? own.unpacked->read(into, size) : own.file.read(into, size);
    });
}

void InputFile::rewind() {
    state_->is_started = false;
}

std::string InputFile::name() const {
    return state_->file.name();
}

double InputFile::progress() const {
    return state_->file.progress();
}

std::vector<std::string> printed_names(const Rows& rows) {
    std::vector<std::string> names;
    for (ColumnInfo& column : rows.columns()) names.push_back(std::move(column.name));
    names.resize(rows.width());
    return names;
}

std::size_t column_meant(std::string_view wanted, const std::vector<std::string>& names) {
    return ingest::find_column(wanted, names, names.size(), "the table");
}

std::string list_of(const std::vector<std::string>& names) {
    constexpr std::size_t most = 30;
    std::string list;
    for (std::size_t i = 0; i < std::min(names.size(), most); ++i) {
        list += (i > 0 ? ", " : "") + in_quotes(names[i]);
    }
    if (names.size() > most) list += fmt::format(" and {} more", names.size() - most);
    return list;
}

KeyFormat with_remembered_spelling(KeyFormat given, const AnyTable& table) {
    const auto known = ingest::Remembered::by(table);
    given.type = table.type();
    if (!given.unit && !given.serial_days) {
        given.unit = known.keys.unit;
        given.serial_days = known.keys.serial_days;
    }
    if (!given.zone && !known.zone.empty()) given.zone = ingest::time_zone_named(known.zone);
    if (!given.order) given.order = known.keys.order;
    if (given.time_format.empty()) given.time_format = known.keys.time_format;
    return given;
}

std::optional<Decimal> read_angle(std::string_view text, bool is_y, const KeyFormat& numbers) {
    return ingest::AngleFormat{.is_y = is_y}.read(text, numbers);
}

Units units_of(const KeyFormat& keys) {
    Units units{.times = keys.type == KeyType::time};
    if (keys.unit) units.epoch_power = static_cast<int>(*keys.unit);
    return units;
}

Tolerance tolerance_for(std::string_view text, const KeyFormat& keys, std::string_view flag) {
    try {
        return Tolerance::parse(text, units_of(keys), Wording::command);
    } catch (const Error& error) {
        if (error.code() != ErrorCode::invalid_argument) throw;
        ingest::fail<OptionError>("{} {}", flag, error.what());
    }
}

}  // namespace pleat
