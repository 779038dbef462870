// The C functions on tables of points.
#include <cmath>

#include "engine/c/handles.hpp"
#include "engine/rows/access.hpp"

namespace pleat::c {
namespace {

constexpr TableKind of_points = TableKind::points;

static_assert(PLEAT_ARC_KM == arc::km && PLEAT_ARC_SECOND == arc::second);

Point point_from_c(pleat_point point) {
    return {point.x, point.y};
}

RecordKey point_key(const TableForm& form, pleat_point point) {
    // NaN has no code, and this says what is wrong with it as a coordinate.
    if (std::isunordered(point.x, point.y))
        check_point(form.sphere ? Surface::sphere : Surface::plane, point_from_c(point));
    return engine::key_of(point_from_c(point));
}

auto point_visitor(pleat_point_fn* visit, void* context) {
    given(visit, "the callback");
    return [=, index = std::size_t{0}]<class Found>(const Found& found) mutable {
        pleat_point_record converted{{found.point.x, found.point.y}, to_c(found.value), 0};
        if constexpr (std::same_as<Found, Neighbour>) converted.distance = found.distance;
        visit(context, index++, &converted);
    };
}

/// Visits the records that ask(reader) returns.
template <class Ask>
pleat_status ask_points(const pleat_table* table, pleat_point_fn* visit, void* context, Ask ask) {
    return guarded([&] {
        auto pass = point_visitor(visit, context);
        for (const auto& found : ask(reader_of(table).points())) pass(found);
    });
}

}  // namespace

extern "C" {

PLEAT_API pleat_status pleat_points_open(pleat_txn* txn, const char* name, pleat_surface surface,
                                         pleat_table** table) {
    return opened(table, [&] {
        if (number_of(surface) > PLEAT_ANY_SURFACE) {
            throw Error(ErrorCode::invalid_argument,
                        "the surface is not PLEAT_PLANE, PLEAT_SPHERE or PLEAT_ANY_SURFACE");
        }
        std::optional<bool> sphere;
        if (surface != PLEAT_ANY_SURFACE) sphere = surface == PLEAT_SPHERE;
        return open_table(txn, name, of_points, KeyType::f64, sphere);
    });
}

PLEAT_API pleat_status pleat_points_surface(const pleat_table* table, pleat_surface* surface) {
    return guarded([&] {
        *given(surface, "the place for the surface") =
            static_cast<pleat_surface>(reader_of(table).points().surface());
    });
}

PLEAT_API pleat_status pleat_points_near(const pleat_table* table, pleat_point centre,
                                         double radius, pleat_point_fn* visit, void* context) {
    return ask_points(table, visit, context, [&](const PointTable& reader) {
        return reader.near(point_from_c(centre), radius);
    });
}

PLEAT_API pleat_status pleat_points_k_nearest(const pleat_table* table, pleat_point centre,
                                              size_t k, double within, pleat_point_fn* visit,
                                              void* context) {
    return ask_points(table, visit, context, [&](const PointTable& reader) {
        return reader.k_nearest(point_from_c(centre), k, within);
    });
}

PLEAT_API pleat_status pleat_points_in_box(const pleat_table* table, pleat_point low,
                                           pleat_point high, pleat_point_fn* visit, void* context) {
    return ask_points(table, visit, context, [&](const PointTable& reader) {
        return reader.in_box({point_from_c(low), point_from_c(high)});
    });
}

PLEAT_API pleat_status pleat_points_all(const pleat_table* table, pleat_point_fn* visit,
                                        void* context) {
    return guarded([&] { reader_of(table).points().for_each(point_visitor(visit, context)); });
}

PLEAT_API pleat_status pleat_points_insert(pleat_table* table, pleat_point point,
                                           pleat_bytes value) {
    return guarded([&] {
        AnyWriter& writer = writer_of(table, of_points);
        writer.insert(point_key(writer.form(), point), from_c(value));
    });
}

PLEAT_API pleat_status pleat_points_erase(pleat_table* table, pleat_point point, uint64_t* count) {
    return counting(count, [&] {
        AnyWriter& writer = writer_of(table, of_points);
        return writer.erase(point_key(writer.form(), point));
    });
}

PLEAT_API pleat_status pleat_points_erase_record(pleat_table* table, pleat_point point,
                                                 pleat_bytes value) {
    return guarded([&] {
        AnyWriter& writer = writer_of(table, of_points);
        return writer.erase(point_key(writer.form(), point), from_c(value)) ? PLEAT_OK
                                                                            : PLEAT_NO_RECORD;
    });
}

PLEAT_API pleat_status pleat_loader_add_point(pleat_loader* loader, pleat_point point,
                                              pleat_bytes value) {
    return guarded([&] {
        AnyLoader& load = loader_of(loader, of_points);
        load.add(point_key(loader->form, point), from_c(value));
    });
}

}  // extern "C"
}  // namespace pleat::c
