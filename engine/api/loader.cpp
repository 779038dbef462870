// What Loader calls: records go through the sorter into their lines.
#include "engine/catalogue/session.hpp"
#include "engine/line/write/sorter.hpp"

namespace pleat::detail {

struct LineLoader::State {
    explicit State(Line line)
        : session(*engine::state_of(line).session),
          writer(session.writer()),
          first(line),
          status(writer.begin_load()),
          sort_bytes(writer.budget().claim_sorter()),
          sorter(
              sort_bytes,
              [this](std::uint32_t number, engine::Items items) {
                  has_written = true;
                  writer.merge(session.reopen(number), items);
                  session.after_change();
              },
              [this] { return session.database().scratch_file(); }) {}
    ~State() {
        status->unfinished = status->unfinished && has_written;
        if (!status->has_ended) writer.budget().release_sorter(sort_bytes);
    }

    // Valid only until the status says that the transaction has ended.
    engine::Session& session;
    engine::Writer& writer;

    Line first;
    std::shared_ptr<engine::LoadStatus> status;
    std::size_t sort_bytes;
    std::uint64_t added_records = 0;
    bool has_written = false;
    engine::Sorter sorter;
    engine::RecordBuffer record;
};

LineLoader::LineLoader(Line line)
    : state_(reporting_no_memory([&] { return std::make_unique<State>(line); })) {}
LineLoader::LineLoader(LineLoader&& other) noexcept = default;
LineLoader& LineLoader::operator=(LineLoader&& other) noexcept = default;
LineLoader::~LineLoader() = default;

inline LineLoader::State& LineLoader::state() const {
    if (!state_) fail(ErrorCode::stale, "this loader has finished");
    if (state_->status->has_ended) engine::fail_ended();
    return *state_;
}

void LineLoader::add(Line line, const AnyKey& key, std::string_view value) {
    State& load = state();
    const engine::LineState& target = engine::state_of(line);
    if (target.session != &load.session)
        fail(ErrorCode::invalid_argument,
             "the group belongs to another transaction than the loader");
    engine::Writer::check_sizes(key, value);
    engine::check_value_of_key(target, value);
    // Placing records early moves pages. That must wait while this value, or one still to come,
    // may be a view of the same transaction.
    if (load.writer.onlookers().has_views) load.sorter.hold_back();
    load.writer.guarded([&] {
        const bool as_given = !target.has_byte_keys() && value.size() <= engine::max_inline_bytes;
        const engine::Item item = as_given ? engine::Item{key.code, value.data(),
                                                          static_cast<std::uint16_t>(value.size())}
                                           : load.writer.encode(target, key, value, load.record);
        load.status->unfinished = true;
        load.has_written |= item.large;
        load.sorter.add(target.number(), item);
    });
    ++load.added_records;
}

std::uint64_t LineLoader::finish() {
    State& load = state();
    engine::state_of(load.first);
    load.writer.guarded([&] { load.sorter.finish(); });
    load.status->unfinished = false;
    return std::exchange(state_, nullptr)->added_records;
}

}  // namespace pleat::detail
