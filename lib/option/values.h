/* How each kind of value is read: the set functions of the option table. */
#ifndef OPTION_VALUES_H
#define OPTION_VALUES_H

#include "option/table.h"

typedef bool option_setter(const struct option *option, const char *value, struct settings *settings,
                           struct buffer *why);

option_setter set_switch, set_number, set_text, set_item, set_keyword, set_keywords, set_layout, add_member,
        set_encoding, set_channels, set_margins, set_pages, set_parameters, set_pattern, set_alignment, set_spacing,
        set_printer_type, set_additional_copies, check_filter;

#endif
