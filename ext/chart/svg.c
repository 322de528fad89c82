#include "chart/svg.h"

/* From the middle of a line of text down to its baseline. Not all viewers know
 * dominant-baseline. */
enum { BASELINE_DROP = 4 };

static Pixels rounded(double number, int decimals) {
    Pixels result;
    double scaled = number * (double)POWERS_OF_TEN[decimals];
    decimal_format(decimal_make((int64_t)(scaled + (number < 0 ? -0.5 : 0.5)), decimals),
                   result.text);
    return result;
}

Pixels px(double pixels) {
    return rounded(pixels, 1);
}

static void add_escaped(Text *svg, const char *label) {
    while (*label) {
        size_t plain = strcspn(label, "<>&");
        text_add(svg, label, plain);
        label += plain;
        if (*label) {
            text_add_string(svg, *label == '<' ? "&lt;" : *label == '>' ? "&gt;" : "&amp;");
            label++;
        }
    }
}

void svg_title(Text *svg, const char *label) {
    text_add_string(svg, "<title>");
    add_escaped(svg, label);
    text_add_string(svg, "</title>");
}

void svg_text(Text *svg, Point at, const char *attributes, const char *label) {
    text_print(svg, "<text x='%s' y='%s' %s>", px(at.x).text, px(at.y + BASELINE_DROP).text,
               attributes);
    add_escaped(svg, label);
    text_add_string(svg, "</text>\n");
}

void svg_slanted_text(Text *svg, Point at, Point direction, const char *attributes,
                      const char *label) {
    Pixels cosine = rounded(direction.x, 3);
    text_print(svg, "<text x='0' y='%d' transform='matrix(%s %s %s %s %s %s)' %s>", BASELINE_DROP,
               cosine.text, rounded(direction.y, 3).text, rounded(-direction.y, 3).text,
               cosine.text, px(at.x).text, px(at.y).text, attributes);
    add_escaped(svg, label);
    text_add_string(svg, "</text>\n");
}

static void end_shape(Text *svg, const char *element, const char *attributes, const char *tooltip) {
    text_add_string(svg, attributes);
    text_add_string(svg, tooltip ? ">" : "/>\n");
    if (tooltip) {
        svg_title(svg, tooltip);
        text_print(svg, "</%s>\n", element);
    }
}

void svg_box(Text *svg, Box box, const char *attributes, const char *tooltip) {
    text_print(svg, "<rect x='%s' y='%s' width='%s' height='%s' ", px(box.left).text,
               px(box.top).text, px(box.right - box.left).text, px(box.bottom - box.top).text);
    end_shape(svg, "rect", attributes, tooltip);
}

void svg_line(Text *svg, Point from, Point to, const char *attributes, const char *tooltip) {
    text_print(svg, "<line x1='%s' y1='%s' x2='%s' y2='%s' ", px(from.x).text, px(from.y).text,
               px(to.x).text, px(to.y).text);
    end_shape(svg, "line", attributes, tooltip);
}

void svg_circle(Text *svg, Point centre, double radius, const char *attributes,
                const char *tooltip) {
    text_print(svg, "<circle cx='%s' cy='%s' r='%s' ", px(centre.x).text, px(centre.y).text,
               px(radius).text);
    end_shape(svg, "circle", attributes, tooltip);
}
