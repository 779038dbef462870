// A locale in which text is UTF-8, whatever the user's own is.
#pragma once

#include <clocale>

namespace pleat::ingest {

/// Null if the system has none.
inline locale_t utf8_locale() {
    static locale_t locale = ::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    return locale;
}

/// Makes it the calling thread's locale for as long as this lives.
class InUtf8Locale {
public:
    InUtf8Locale() : before_(::uselocale(utf8_locale())) {}
    InUtf8Locale(const InUtf8Locale&) = delete;
    InUtf8Locale& operator=(const InUtf8Locale&) = delete;
    ~InUtf8Locale() { ::uselocale(before_); }

private:
    locale_t before_;
};

}  // namespace pleat::ingest
