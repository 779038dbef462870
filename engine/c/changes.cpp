// The C functions that change a table.
#include "engine/c/handles.hpp"

namespace pleat::c {

extern "C" {

PLEAT_API pleat_status pleat_insert(pleat_table* table, pleat_key key, pleat_bytes value) {
    return guarded([&] {
        with_writer(table, [&]<class Key>(TableWriter<Key> line) {
            line.insert(key_from_c<Key>(key), from_c(value));
        });
    });
}

PLEAT_API pleat_status pleat_put(pleat_table* table, pleat_key key, pleat_bytes value) {
    return guarded([&] {
        with_writer(table, [&]<class Key>(TableWriter<Key> line) {
            line.put(key_from_c<Key>(key), from_c(value));
        });
    });
}

PLEAT_API pleat_status pleat_erase(pleat_table* table, pleat_key key, uint64_t* count) {
    return counted(table, count, [&]<class Key>(TableWriter<Key> line) {
        return line.erase(key_from_c<Key>(key));
    });
}

PLEAT_API pleat_status pleat_erase_record(pleat_table* table, pleat_key key, pleat_bytes value) {
    return guarded([&] {
        return with_writer(table, [&]<class Key>(TableWriter<Key> line) {
            return line.erase(key_from_c<Key>(key), from_c(value)) ? PLEAT_OK : PLEAT_NO_RECORD;
        });
    });
}

PLEAT_API pleat_status pleat_erase_between(pleat_table* table, pleat_key low, pleat_key high,
                                           uint64_t* count) {
    return counted(table, count, [&]<class Key>(TableWriter<Key> line) -> std::uint64_t {
        if constexpr (OrderedKey<Key>) {
            return line.erase_between(key_from_c<Key>(low), key_from_c<Key>(high));
        } else {
            byte_keys_have_no_order();
        }
    });
}

PLEAT_API pleat_status pleat_clear(pleat_table* table, uint64_t* count) {
    return guarded([&] {
        const std::uint64_t records =
            with_any_writer(table, [](auto& line) { return line.clear(); });
        if (count != nullptr) *count = records;
    });
}

PLEAT_API pleat_status pleat_set_metadata(pleat_table* table, pleat_bytes metadata) {
    return guarded(
        [&] { with_any_writer(table, [&](auto& line) { line.set_metadata(from_c(metadata)); }); });
}

PLEAT_API pleat_status pleat_set_attribute(pleat_table* table, const char* name,
                                           pleat_bytes value) {
    return guarded([&] {
        with_any_writer(
            table, [&](auto& line) { line.set_attribute(given(name, "the name"), from_c(value)); });
    });
}

PLEAT_API pleat_status pleat_loader_open(pleat_table* table, pleat_loader** loader) {
    return opened(loader, [&] {
        return std::visit(
            []<class Open>(Open& open) {
                auto load = writer_of(open).loader();
                return pleat_loader{Loading<Open::kind, decltype(load)>{std::move(load)}};
            },
            given(table, "the table")->open);
    });
}

PLEAT_API pleat_status pleat_loader_add(pleat_loader* loader, pleat_key key, pleat_bytes value) {
    return guarded([&] {
        with_kind<TableKind::keys>(*given(loader, "the loader"),
                                   [&]<class Key>(OpenLoader<Key>& open) {
                                       open.loader.add(key_from_c<Key>(key), from_c(value));
                                   });
    });
}

PLEAT_API pleat_status pleat_loader_finish(pleat_loader* loader, uint64_t* count) {
    return guarded([&] {
        const std::uint64_t records = std::visit([](auto& open) { return open.loader.finish(); },
                                                 given(loader, "the loader")->open);
        if (count != nullptr) *count = records;
    });
}

PLEAT_API void pleat_loader_close(pleat_loader* loader) {
    delete loader;
}

}  // extern "C"
}  // namespace pleat::c
