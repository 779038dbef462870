// The few shapes that the map is made of. Text is escaped here, and nowhere else.
#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>

#include <pleat/text/escape.hpp>

namespace pleat::cli {

class Svg {
public:
    Svg(double width, double height) {
        text_ = fmt::format(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" "
            "viewBox=\"0 0 {0} {1}\" font-family=\"sans-serif\" font-size=\"12\">\n",
            width, height);
        box(0, 0, width, height, "#fff");
    }

    void box(double x, double y, double width, double height, std::string_view colour) {
        text_ += fmt::format(
            "<rect x=\"{:.1f}\" y=\"{:.1f}\" width=\"{:.1f}\" height=\"{:.1f}\" fill=\"{}\"/>\n", x,
            y, width, height, colour);
    }
    /// Adds a point to the data of a path: 'M' moves there, 'L' draws a line.
    static void step(std::string& path, char verb, double x, double y) {
        path += fmt::format("{}{:.1f} {:.1f}", verb, x, y);
    }
    void stroke(std::string_view path, std::string_view colour, double width) {
        if (path.empty()) return;
        text_ += fmt::format(
            "<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{}\" "
            "stroke-linejoin=\"round\" stroke-linecap=\"round\"/>\n",
            path, colour, width);
    }
    void fill(std::string_view path, std::string_view colour) {
        text_ += fmt::format("<path d=\"{}Z\" fill=\"{}\"/>\n", path, colour);
    }
    /// `anchor` is start, middle or end; `more` holds further attributes.
    void label(double x, double y, std::string_view words, std::string_view anchor = "start",
               std::string_view more = R"( fill="#444")") {
        text_ += fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\"{}>{}</text>\n", x,
                             y, anchor, more, xml_escaped(words));
    }

    std::string finish() { return std::move(text_) + "</svg>\n"; }

private:
    std::string text_;
};

}  // namespace pleat::cli
