// Is linked with an earlier release, so that upgrade_test.cpp can share a store with that library.
// It answers each line of its input with a line: a number, or the error's message.
#include <algorithm>
#include <cstdint>
#include <iostream>
#include <optional>
#include <string>

#include <pleat/pleat.hpp>

namespace {

std::uint64_t bytes_in(const pleat::Snapshot& snapshot) {
    std::uint64_t bytes = 0;
    if (!snapshot.key_type("t")) return bytes;
    for (const auto [key, value] : snapshot.table<std::uint64_t>("t").all()) {
        bytes += static_cast<std::uint64_t>(std::count(value.begin(), value.end(), 'r'));
    }
    return bytes;
}

/// Release 1.0.0 has no Sync::later.
template <class Mode = pleat::Sync>
Mode later_if_known() {
    if constexpr (requires { Mode::later; }) {
        return Mode::later;
    } else {
        throw pleat::Error(pleat::ErrorCode::invalid_argument, "no such mode");
    }
}

}  // namespace

int main(int count, char** arguments) {
    if (count != 2) return 2;
    std::optional<pleat::Store> store;
    std::optional<pleat::Snapshot> held;
    const auto answer = [&](const std::string& request) -> std::uint64_t {
        if (request == "later")
            store = pleat::Store::open(arguments[1], {.sync = later_if_known()});
        if (request == "open" || !store) store = pleat::Store::open(arguments[1]);
        if (request == "read held" && held) return bytes_in(*held);
        if (request == "hold") held = store->read();
        if (request == "add") {
            auto txn = store->write();
            auto table = txn.table<std::uint64_t>("t");
            for (int i = 0; i < 100; ++i) table.insert(table.size(), std::string(100, 'r'));
            txn.commit();
        }
        return bytes_in(store->read());
    };
    for (std::string request; std::getline(std::cin, request); std::cout.flush()) {
        try {
            std::cout << answer(request) << '\n';
        } catch (const pleat::Error& error) {
            std::cout << error.what() << '\n';
        }
    }
}
