#include "errors.h"

#include <stdarg.h>
#include <stdio.h>

bool rp_fail(struct rp_run *run, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(run->message, sizeof run->message, format, arguments);
    va_end(arguments);
    return false;
}

bool rp_fail_for_memory(struct rp_run *run) { return rp_fail(run, "not enough memory for the pebbles"); }

void rp_warn(struct rp_run *run, const char *format, ...) {
    char message[RP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    run->warn(run, message);
}

struct rp_label rp_label(const char *name, const char *noun, size_t number) {
    struct rp_label label;
    int length = 0;
    while (name && length < 36 && name[length]) length++;
    /* Python must be able to decode the message, so a character is never cut in two. */
    while (length > 0 && (name[length] & 0xc0) == 0x80) length--;
    if (name) snprintf(label.text, sizeof label.text, "'%.*s' (%s %zu)", length, name, noun, number);
    else snprintf(label.text, sizeof label.text, "%s %zu", noun, number);
    return label;
}

struct rp_label rp_label_of(const struct rp_run *run, size_t index) {
    return rp_label(rp_particles(run)[index].name, "particle", index);
}
