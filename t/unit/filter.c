/* Users' format routines. */
#include "rig.h"

FILTER(show_vector)
{
	if (func != PSM_K_FORMAT)
		return PSM_FUNNOTSUP;
	buffer_printf(&trace, "%d,%d,%d,%d:%.*s ", in_vector->lead_count, in_vector->lead_char,
	              in_vector->trail_count, in_vector->trail_char, (int)in->length, in->data);
	*out_vector = *in_vector;
	return psm_copy(out, in->data, in->length);
}

static void vectors(void)
{
	rig("1a\n0b\n+c\n$d\n", "cc=fortran");
	CHECK(psm_replace(symbiont, PSM_K_INPUT_FILTER, show_vector) == PSM_NORMAL);
	CHECK_TEXT(printed(), "a\r\n\nb\rc\r\nd\f");
	CHECK_TEXT(traced(), "1,12,1,13:a 2,10,1,13:b 0,0,1,13:c 1,10,0,0:d ");
}

FILTER(forget_vector)
{
	return func == PSM_K_FORMAT ? psm_copy(out, in->data, in->length) : PSM_NORMAL;
}

FILTER(own_vector)
{
	*out_vector = func == PSM_K_FORMAT ? (struct psm_vector){3, '*', 2, 0} : *out_vector;
	return func == PSM_K_FORMAT ? psm_copy(out, in->data, in->length) : PSM_FUNNOTSUP;
}

static void changes_vector(void)
{
	rig("a\nb\n", "");
	CHECK(psm_replace(symbiont, PSM_K_INPUT_FILTER, forget_vector) == PSM_NORMAL);
	CHECK_TEXT(printed(), "ab\f");
	rig("a\n", "");
	CHECK(psm_replace(symbiont, PSM_K_INPUT_FILTER, own_vector) == PSM_NORMAL);
	CHECK_TEXT(printed(), "***a\r\n\r\n\f");
}

FILTER(bracket)
{
	if (func != PSM_K_FORMAT)
		return PSM_FUNNOTSUP;
	*out_vector = *in_vector;
	CHECK(psm_copy(out, "<", 1) == PSM_NORMAL && psm_append(out, in->data, in->length) == PSM_NORMAL);
	return psm_append(out, ">", 1);
}

static void stream(void)
{
	rig("a\nb\n", "");
	CHECK(psm_replace(symbiont, PSM_K_OUTPUT_FILTER, bracket) == PSM_NORMAL);
	CHECK_TEXT(printed(), "<a\r\nb\r><\f>");
}

static void chains(void)
{
	rig("a\n", "");
	CHECK(psm_replace(symbiont, PSM_K_INPUT_FILTER, bracket) == PSM_NORMAL);
	set_options(symbiont, "substitute=/<a/b/");
	CHECK(psm_replace(symbiont, PSM_K_INPUT_FILTER, bracket) == PSM_NORMAL);
	CHECK_TEXT(printed(), "<b>>\r\f");
}

/* Does what the first letter of each record says. */
FILTER(obey)
{
	static bool again;
	const int letter = func == PSM_K_FORMAT ? in->data[0] : 0;

	*out_vector = (struct psm_vector){1, '\n', 1, '\r'};
	CHECK(psm_copy(out, func == PSM_K_DRAIN ? "held" : "x", func == PSM_K_DRAIN ? 4 : 1) == PSM_NORMAL);
	again = letter == 'm' && !again;
	if (letter == 'f')
		return psm_fail(request, 0x2C, "no good");
	if (letter == 'd' || letter == 'e' || letter == 'p')
		return letter == 'd' ? PSM_DROP : letter == 'e' ? PSM_EOF : PSM_PENDING;
	return again ? PSM_MORE : letter == 'm' || func == PSM_K_DRAIN ? PSM_NORMAL : PSM_FUNNOTSUP;
}

static void statuses(void)
{
	rig("same\ndrop\nmore\nend\nnever\n", "");
	CHECK(psm_replace(symbiont, PSM_K_INPUT_FILTER, obey) == PSM_NORMAL);
	CHECK_TEXT(printed(), "same\r\nx\r\nx\r\nheld\r\f");
}

static void fails(void)
{
	rig("same\nfail\n", "");
	CHECK(psm_replace(symbiont, PSM_K_INPUT_FILTER, obey) == PSM_NORMAL);
	CHECK(print() == 0x2C && psm_exit_status(0x2C) == 70 && access("out", F_OK) != 0);
	CHECK_TEXT(psm_error(symbiont), "in: record 2: no good");
	put_file("in", text_cursor("pending\n"));
	CHECK(print() == PSM_FAILED);
}

int main(int argc, char **argv)
{
	static const struct unit_case cases[] = {CASE(vectors), CASE(changes_vector), CASE(stream),
	                                         CASE(chains),  CASE(statuses),       CASE(fails)};

	return run_case(cases, COUNT(cases), argc, argv);
}
