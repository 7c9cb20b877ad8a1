/*
 * Taking text for FORTRAN output eats column 1; the opposite mistake only leaves the controls showing. So a control
 * type needs lines that text would hardly have, and where it could be either, the column stays and the user is
 * told.
 */
#include "detect/column.h"

static bool nearly_all(size_t count, const struct column *column)
{
	return count * 50 >= column->lines * 49;
}

static struct verdict plain_text(const char *reason)
{
	return (struct verdict){.cc = PSM_K_CC_IMPLIED, .reason = reason};
}

static struct verdict unsure(const char *reason)
{
	return (struct verdict){.cc = PSM_K_CC_IMPLIED, .unsure = true, .reason = reason};
}

/* With no line that starts with a blank, the digits could be anything: a flag, a level, a class such as 1A. */
static bool lacks_blanks(const struct column *c, const struct record_format *format)
{
	return c->blank == 0 && format == &stream_text && c->telling <= c->spacings &&
	       (c->tight[0] == 0 || c->tight[1] == 0);
}

/* Column 1 may hold controls. How sure is that? */
static struct verdict judge_controls(const struct column *c, const struct record_format *format)
{
	const size_t strays = c->other + c->numbered + c->tabbed;
	/* Another writer's messages, or a title, may be mixed in: the more evidence, the more of them. */
	const bool few_strays = strays == 0 || (strays <= 2 && c->telling >= strays * 2) ||
	                        (strays * 50 <= c->lines && c->telling >= strays) ||
	                        (strays * 8 <= c->lines && c->telling >= 4 && c->telling * 2 >= strays);

	if (!few_strays)
		return c->telling * 20 < c->other + c->numbered || c->telling == 0
		               ? plain_text("too many lines start with no control")
		               : unsure("some lines start with controls, and others with none");
	if (c->telling == 0 || c->telling <= c->numeric / 2 + c->numbered * 2 ||
	    (c->numeric * 4 >= c->telling && c->numeric > c->blank) || lacks_blanks(c, format))
		return unsure("the digits in column 1 could be controls or numbers");
	return (struct verdict){
	        .cc = format->family == FAMILY_RMS && c->asa_only == 0 ? PSM_K_CC_FORTRAN : PSM_K_CC_ASA,
	        .reason = "column 1 holds controls as FORTRAN programs write them",
	};
}

static struct verdict judge_fortran(const struct column *c, const struct record_format *format)
{
	const size_t strays = c->other + c->numbered;
	const size_t against = c->numeric + c->numbered;

	if (c->blank == c->lines || (c->spacings + c->telling == 0 && c->lines - c->blank <= 2 && c->blank > 100))
		return (struct verdict){
		        .cc = PSM_K_CC_IMPLIED, .all_blank = true, .reason = "the lines start with blanks"};
	if (c->diff > 0)
		return plain_text("it is a diff");
	if (c->blank == 0 && c->bare == c->spacings && c->telling <= 1)
		return plain_text("a digit on its own is a control only among lines that have one");
	if (c->telling == 0 && c->spacings == 0)
		return plain_text("no line starts with a control that text would not have");
	if (against > 0 && against >= c->telling + c->spacings / 2 && (c->numbered > 0 || c->telling * 4 < against))
		return plain_text("column 1 holds numbers");
	if (strays * 3 > c->lines && c->telling * 2 <= strays)
		return plain_text("too many lines start with no control");
	if (c->telling == 0 && (strays > 0 || c->blank == 0))
		return plain_text("the digits in column 1 read as well as text");
	return judge_controls(c, format);
}

struct verdict column_judge(const struct column *column, const struct record_format *format, bool ebcdic)
{
	if (column->lines == 0)
		return plain_text("there is no text");
	if (format == &stream_text && column->headed * 10 >= column->lines * 9)
		return (struct verdict){.cc = PSM_K_CC_PRINT,
		                        .reason = "a text transfer has left the PRN headers in the lines"};
	if (ebcdic ? nearly_all(column->machine, column) && column->unlettered > 0
	           : nearly_all(column->recoded_machine, column) &&
	                     column->recoded_unlettered * 2 > column->lines && column->lines > 2)
		return (struct verdict){.cc = PSM_K_CC_MACHINE, .reason = "records start with machine codes"};
	/* Text that is indented but for a few lines that start with A is Siemens control only on BS2000. */
	if (ebcdic && nearly_all(column->siemens, column) && column->blank < column->lines &&
	    (column->unlettered > 0 || (format->family == FAMILY_SIEMENS && column->blank * 2 >= column->lines &&
	                                column->feed_only == column->lines)))
		return (struct verdict){.cc = PSM_K_CC_SIEMENS,
		                        .reason = "records start with Siemens feed controls"};
	if (format->family != FAMILY_STREAM && column->embedded * 2 > column->lines)
		return (struct verdict){.cc = PSM_K_CC_INTERNAL, .reason = "records hold their own line ends"};
	return judge_fortran(column, format);
}

bool column_is_recoded(const struct column *column, uint32_t cc, const struct record_format *format, bool ebcdic)
{
	const size_t as_they_are = cc == PSM_K_CC_MACHINE ? column->machine : column->siemens;
	const size_t recoded = cc == PSM_K_CC_MACHINE ? column->recoded_machine : column->recoded_siemens;

	return !ebcdic && recoded > 0 &&
	       (recoded > as_they_are || (recoded == as_they_are && format == &stream_text));
}
