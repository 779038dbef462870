// The C functions that change a table.
#include "engine/c/handles.hpp"

namespace pleat::c {

extern "C" {

PLEAT_API pleat_status pleat_insert(pleat_table* table, pleat_key key, pleat_bytes value) {
    return guarded([&] {
        AnyWriter& writer = writer_of(table, TableKind::keys);
        writer.insert(key_from_c(writer.type(), key), from_c(value));
    });
}

PLEAT_API pleat_status pleat_put(pleat_table* table, pleat_key key, pleat_bytes value) {
    return guarded([&] {
        AnyWriter& writer = writer_of(table, TableKind::keys);
        writer.put(key_from_c(writer.type(), key), from_c(value));
    });
}

PLEAT_API pleat_status pleat_erase(pleat_table* table, pleat_key key, uint64_t* count) {
    return counting(count, [&] {
        AnyWriter& writer = writer_of(table, TableKind::keys);
        return writer.erase(key_from_c(writer.type(), key));
    });
}

PLEAT_API pleat_status pleat_erase_record(pleat_table* table, pleat_key key, pleat_bytes value) {
    return guarded([&] {
        AnyWriter& writer = writer_of(table, TableKind::keys);
        return writer.erase(key_from_c(writer.type(), key), from_c(value)) ? PLEAT_OK
                                                                           : PLEAT_NO_RECORD;
    });
}

PLEAT_API pleat_status pleat_erase_between(pleat_table* table, pleat_key low, pleat_key high,
                                           uint64_t* count) {
    return counting(count, [&] {
        AnyWriter& writer = writer_of(table, TableKind::keys);
        const KeyType type = ordered_reader_of(table).type();
        return writer.erase_between({key_from_c(type, low).code, key_from_c(type, high).code});
    });
}

PLEAT_API pleat_status pleat_clear(pleat_table* table, uint64_t* count) {
    return counting(count, [&] { return writer_of(table).clear(); });
}

PLEAT_API pleat_status pleat_set_metadata(pleat_table* table, pleat_bytes metadata) {
    return guarded([&] { writer_of(table).set_metadata(from_c(metadata)); });
}

PLEAT_API pleat_status pleat_set_attribute(pleat_table* table, const char* name,
                                           pleat_bytes value) {
    return guarded([&] { writer_of(table).set_attribute(given(name, "the name"), from_c(value)); });
}

PLEAT_API pleat_status pleat_loader_open(pleat_table* table, pleat_loader** loader) {
    return opened(loader, [&] {
        const AnyWriter& writer = writer_of(table);
        return pleat_loader{writer.form(), writer.loader()};
    });
}

PLEAT_API pleat_status pleat_loader_add(pleat_loader* loader, pleat_key key, pleat_bytes value) {
    return guarded([&] {
        AnyLoader& load = loader_of(loader, TableKind::keys);
        load.add(key_from_c(loader->form.type, key), from_c(value));
    });
}

PLEAT_API pleat_status pleat_loader_finish(pleat_loader* loader, uint64_t* count) {
    return counting(count, [&] { return given(loader, "the loader")->loader.finish(); });
}

PLEAT_API void pleat_loader_close(pleat_loader* loader) {
    delete loader;
}

}  // extern "C"
}  // namespace pleat::c
