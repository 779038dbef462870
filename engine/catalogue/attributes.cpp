#include "engine/catalogue/attributes.hpp"

#include "engine/catalogue/entries.hpp"

namespace pleat::engine {
namespace {

/// Comes before each attribute's name and value.
struct AttributeSizes {
    std::uint32_t name_bytes;
    std::uint32_t value_bytes;
};

}  // namespace

std::optional<Attributes> parse_attributes(std::string_view record) {
    Attributes attributes;
    while (!record.empty()) {
        if (record.size() < sizeof(AttributeSizes)) return std::nullopt;
        const auto [name_bytes, value_bytes] = load<AttributeSizes>(record.data());
        record.remove_prefix(sizeof(AttributeSizes));
        const std::size_t both = std::size_t{name_bytes} + value_bytes;
        if (record.size() < both) return std::nullopt;
        attributes.emplace(record.substr(0, name_bytes), record.substr(name_bytes, value_bytes));
        record.remove_prefix(both);
    }
    return attributes;
}

std::string attributes_record(const Attributes& attributes) {
    std::string record;
    for (const auto& [name, value] : attributes) {
        const AttributeSizes sizes{static_cast<std::uint32_t>(name.size()),
                                   static_cast<std::uint32_t>(value.size())};
        record.append(bytes_of(sizes)).append(name).append(value);
    }
    return record;
}

}  // namespace pleat::engine
