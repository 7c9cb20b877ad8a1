/* Users' output routines, asynchronous completion, messages and streams. */
#include <stdatomic.h>

#include "rig.h"

static uint32_t device_status = PSM_DEVICE_LOWERCASE;
static psm_status open_status = PSM_NORMAL;

ROUTINE(tracer)
{
	static const char *const names[PSM_K_END_JOB + 1] = {
	        [PSM_K_OPEN] = "open",     [PSM_K_WRITE] = "write",   [PSM_K_WRITE_NOFORMAT] = "noformat",
	        [PSM_K_CLOSE] = "close",   [PSM_K_CANCEL] = "cancel", [PSM_K_PAGE] = "page",
	        [PSM_K_END_TASK] = "task", [PSM_K_END_JOB] = "job"};

	if (is_message(func))
		return PSM_FUNNOTSUP;
	if (func >= PSM_K_PAGE)
		buffer_printf(&trace, "%s%u ", names[func], *arg);
	else
		buffer_printf(&trace, "%s(%.*s) ", names[func], (int)desc->length, desc->data);
	*arg = device_status;
	return func == PSM_K_OPEN ? open_status : PSM_NORMAL;
}

static const char *trace_of(const char *text, const char *options)
{
	rig(text, options);
	CHECK(psm_replace(symbiont, PSM_K_OUTPUT, tracer) == PSM_NORMAL);
	CHECK(print() == (open_status == PSM_FUNNOTSUP ? PSM_NORMAL : open_status));
	return traced();
}

static void functions(void)
{
	CHECK_TEXT(
	        trace_of("a\nb\n\fc\n", "length=1"),
	        "open(out) page0 write(a\r\n) page1 write(b\r\f) page0 write(c\r) write(\f) task0 job0 close() ");
	CHECK(access("out", F_OK) != 0);
}

static void unformatted(void)
{
	CHECK_TEXT(trace_of("a\033Pq\033\\b\n", ""),
	           "open(out) page0 write(a) noformat(\033Pq\033\\) write(b\r) write(\f) task0 job0 close() ");
	CHECK_TEXT(trace_of("a\nb", "passall"), "open(out) noformat(a\nb) task0 job0 close() ");
}

static void capitals(void)
{
	device_status = 0;
	CHECK(strstr(trace_of("caf\xC3\xA9 \033[1mx\033Pq\033\\\n", ""),
	             "write(CAF\xC3\x89 \033[1mX) noformat(\033Pq\033\\)"));
}

static void open_fails(void)
{
	open_status = 0x2C;
	CHECK_TEXT(trace_of("a\n", ""), "open(out) ");
	open_status = PSM_FUNNOTSUP;
	CHECK_TEXT(trace_of("a\n", ""), "open(out) ");
	CHECK_TEXT(get_file("out", &contents), "a\r\f");
}

/* Writes wait in a queue until it is full, and a thread then completes them, the latest first. */
static struct {
	struct psm_descriptor data;
	psm_request request;
	char first;
} queue[8];
static size_t queued, depth, cancelled;
static psm_status completion = PSM_NORMAL;
static pthread_t helper;
static bool helping;
static atomic_int outstanding;

static void *complete(void *count)
{
	usleep(5000);
	for (size_t i = *(size_t *)count; i > 0; i--) {
		const psm_request request = queue[i - 1].request;

		CHECK(queue[i - 1].data.data[0] == queue[i - 1].first);
		outstanding--;
		CHECK(psm_report(request, completion) == PSM_NORMAL);
		CHECK(psm_report(request, 0x2C) == PSM_NOREQUEST);
		if (!psm_ok(completion))
			break;
	}
	return NULL;
}

static void join_helper(void)
{
	CHECK(!helping || pthread_join(helper, NULL) == 0);
	helping = false;
}

ROUTINE(queuer)
{
	static size_t count;

	*arg = PSM_DEVICE_LOWERCASE;
	CHECK(func != PSM_K_WRITE || ++outstanding <= (int)depth);
	CHECK((func != PSM_K_END_TASK && func != PSM_K_CLOSE) || outstanding == 0);
	join_helper();
	for (size_t i = 0; func == PSM_K_CANCEL && outstanding > 0; i++) {
		CHECK(psm_report(queue[i].request, 0x830) == PSM_NORMAL);
		outstanding--;
		cancelled++;
	}
	if (func != PSM_K_WRITE)
		return func == PSM_K_OPEN ? PSM_NORMAL : PSM_FUNNOTSUP;
	buffer_add(&trace, desc->data, desc->length);
	queue[queued].request = request;
	queue[queued].data = *desc;
	queue[queued++].first = desc->data[0];
	if (queued == depth) {
		count = queued;
		queued = 0;
		helping = pthread_create(&helper, NULL, complete, &count) == 0;
	}
	return PSM_PENDING;
}

static void pends(void)
{
	for (uint32_t most = 0; most <= 4; most += 4) {
		depth = most > 0 ? most : 3;
		rig("abcdefghij\n", "");
		CHECK(psm_replace(symbiont, PSM_K_OUTPUT, queuer) == PSM_NORMAL);
		CHECK(psm_print(symbiont, one_file, 0, 1, 0, most) == PSM_NORMAL);
		CHECK_TEXT(traced(), "abcdefghij\r\f");
	}
}

static void cancels(void)
{
	depth = 3;
	completion = 0x2C;
	rig("abcdefghij\n", "");
	CHECK(psm_replace(symbiont, PSM_K_OUTPUT, queuer) == PSM_NORMAL);
	CHECK(psm_print(symbiont, one_file, 0, 1, 0, 0) == 0x2C && cancelled == 2);
	CHECK_TEXT(traced(), "abc");
}

ROUTINE(hasty)
{
	*arg = PSM_DEVICE_LOWERCASE;
	if (func != PSM_K_WRITE) {
		CHECK(func == PSM_K_WRITE_NOFORMAT || psm_report(request, PSM_NORMAL) == PSM_NOREQUEST);
		return func == PSM_K_OPEN ? PSM_NORMAL : PSM_FUNNOTSUP;
	}
	buffer_add(&trace, desc->data, desc->length);
	CHECK(psm_report(request, PSM_NORMAL) == PSM_NORMAL && psm_report(request, 0x2C) == PSM_NOREQUEST);
	CHECK(psm_report(request + 1, 0x2C) == PSM_NOREQUEST && psm_report(0, 0x2C) == PSM_NOREQUEST &&
	      psm_report(~0U, 0x2C) == PSM_NOREQUEST);
	return PSM_PENDING;
}

static void reports(void)
{
	rig("a\033Pq\033\\\n", "");
	CHECK(psm_replace(symbiont, PSM_K_OUTPUT, hasty) == PSM_NORMAL && print() == PSM_NORMAL);
	CHECK_TEXT(traced(), "a\033Pq\033\\\r\f");
}

ROUTINE(jammer)
{
	static size_t taken;

	if (func != PSM_K_WRITE)
		return func == PSM_K_OPEN ? PSM_NORMAL : PSM_FUNNOTSUP;
	taken += desc->length;
	return psm_report(request, taken > 200000 ? completion : PSM_NORMAL) == PSM_NORMAL ? PSM_PENDING
	                                                                                   : PSM_FAILED;
}

static void jams(void)
{
	buffer_fill(&contents, '\n', 300000);
	rig(buffer_string(&contents), "checkpoint=place");
	CHECK(psm_replace(symbiont, PSM_K_OUTPUT, jammer) == PSM_NORMAL);
	completion = PSM_TRYAGAIN;
	CHECK(print() == PSM_TRYAGAIN && strstr(get_file("place", &contents), "page=1"));
	completion = PSM_FUNNOTSUP;
	CHECK(print() == PSM_FAILED);
}

ROUTINE(flusher)
{
	static int reads;

	if (func != PSM_K_READ)
		return func == PSM_K_OPEN ? PSM_NORMAL : PSM_FUNNOTSUP;
	if (++reads < 3)
		return reads == 1 ? psm_copy(desc, "a", 1) : PSM_FLUSH;
	CHECK(outstanding == 0);
	CHECK_TEXT(traced(), "a\r");
	return PSM_EOF;
}

static void flushes(void)
{
	depth = 1;
	rig("", "");
	CHECK(psm_replace(symbiont, PSM_K_OUTPUT, queuer) == PSM_NORMAL &&
	      psm_replace(symbiont, PSM_K_MAIN_INPUT, flusher) == PSM_NORMAL);
	CHECK(print() == PSM_NORMAL);
	CHECK_TEXT(traced(), "a\r\f");
}

static uint32_t ending;
static psm_status pause_answer;

static psm_status hear(char who, uint32_t func)
{
	if (is_message(func))
		buffer_printf(&trace, "%c%u ", who, func);
	if (func == PSM_K_START_TASK)
		psm_signal(symbiont, PSM_K_PAUSE_TASK);
	if (func == PSM_K_PAUSE_TASK && pause_answer == PSM_FUNNOTSUP)
		psm_signal(symbiont, PSM_K_RESUME_TASK);
	if (func == PSM_K_RESUME_TASK)
		psm_signal(symbiont, ending);
	return func == PSM_K_PAUSE_TASK ? pause_answer : func == ending ? PSM_NORMAL : PSM_FUNNOTSUP;
}

ROUTINE(input_hearer)
{
	return hear('i', func);
}

FILTER(filter_hearer)
{
	return hear('f', func);
}

ROUTINE(output_hearer)
{
	return hear('o', func);
}

static void messages(void)
{
	static const char *const wanted[] = {
	        "i15 f15 o15 i16 f16 o16 i12 f12 o12 i14 f14 o14 i17 f17 o17 i18 f18 o18 ",
	        "i15 f15 o15 i16 f16 o16 i12 f12 o12 i14 f14 o14 i13 f13 o13 i18 f18 o18 "};

	pause_answer = PSM_FUNNOTSUP;
	for (size_t i = 0; i < 2; i++) {
		ending = i == 0 ? PSM_K_STOP_TASK : PSM_K_RESET_STREAM;
		rig("a\n", "");
		CHECK(psm_replace(symbiont, PSM_K_MAIN_INPUT, input_hearer) == PSM_NORMAL);
		CHECK(psm_replace(symbiont, PSM_K_OUTPUT_FILTER, filter_hearer) == PSM_NORMAL);
		CHECK(psm_replace(symbiont, PSM_K_OUTPUT, output_hearer) == PSM_NORMAL);
		CHECK(print() == PSM_STOPPED && access("out", F_OK) != 0);
		CHECK_TEXT(traced(), wanted[i]);
	}
}

/* Nothing ever resumes this job, so it ends only because it has not paused. */
static void suppresses(void)
{
	pause_answer = PSM_NORMAL;
	rig("a\n", "");
	CHECK(psm_replace(symbiont, PSM_K_MAIN_INPUT, input_hearer) == PSM_NORMAL);
	CHECK_TEXT(printed(), "a\r\f");
	CHECK_TEXT(traced(), "i15 i16 i12 i18 ");
}

struct tally {
	unsigned char zeros[100];
	int records;
};

static atomic_int streams_started, records_seen;
static pthread_barrier_t together;

FILTER(counter)
{
	if (func == PSM_K_FORMAT)
		((struct tally *)work)->records++;
	return PSM_FUNNOTSUP;
}

ROUTINE(gatherer)
{
	static const struct tally zeroed;

	if (func == PSM_K_START_STREAM) {
		CHECK(memcmp(work, &zeroed, sizeof zeroed) == 0);
		streams_started++;
		pthread_barrier_wait(&together);
	}
	if (func == PSM_K_STOP_STREAM)
		records_seen += ((struct tally *)work)->records;
	if (func == PSM_K_WRITE)
		return psm_report(request, PSM_NORMAL) == PSM_NORMAL ? PSM_PENDING : PSM_FAILED;
	return func == PSM_K_OPEN ? PSM_NORMAL : PSM_FUNNOTSUP;
}

ROUTINE(without_work)
{
	CHECK(func > 0 && work == NULL);
	return PSM_FUNNOTSUP;
}

static void streams(void)
{
	const char *files[201] = {0};

	for (size_t i = 0; i < 200; i++)
		files[i] = "in";
	rig("a\nb\nc\n", "");
	CHECK(pthread_barrier_init(&together, NULL, 16) == 0);
	CHECK(psm_replace(symbiont, PSM_K_INPUT_FILTER, counter) == PSM_NORMAL &&
	      psm_replace(symbiont, PSM_K_OUTPUT, gatherer) == PSM_NORMAL);
	CHECK(psm_print(symbiont, files, 16, 0, sizeof(struct tally), 0) == PSM_NORMAL && streams_started == 16 &&
	      records_seen == 600);
	rig("a\n", "");
	CHECK(psm_replace(symbiont, PSM_K_MAIN_INPUT, without_work) == PSM_NORMAL && print() == PSM_NORMAL);
}

/* Holds its first write, has the stream reset, and fails that write when it is cancelled. */
ROUTINE(resetter)
{
	static psm_request held;

	*arg = PSM_DEVICE_LOWERCASE;
	if (func == PSM_K_WRITE || func == PSM_K_RESET_STREAM)
		buffer_text(&trace, func == PSM_K_WRITE ? "write " : "reset ");
	if (func == PSM_K_CANCEL)
		CHECK(psm_report(held, 0x2C) == PSM_NORMAL);
	if (func != PSM_K_WRITE)
		return is_message(func) ? PSM_FUNNOTSUP : PSM_NORMAL;
	held = request;
	psm_signal(symbiont, PSM_K_RESET_STREAM);
	return PSM_PENDING;
}

static void resets(void)
{
	rig("abc\n\fdef\n", "trailer");
	CHECK(psm_replace(symbiont, PSM_K_OUTPUT, resetter) == PSM_NORMAL);
	CHECK(psm_print(symbiont, two_files, 0, 2, 0, 0) == PSM_STOPPED);
	CHECK_TEXT(traced(), "write reset ");
	CHECK_TEXT(psm_error(symbiont), "the job was stopped");
}

int main(int argc, char **argv)
{
	static const struct unit_case cases[] = {
	        CASE(functions),  CASE(unformatted), CASE(capitals), CASE(open_fails), CASE(pends),
	        CASE(cancels),    CASE(resets),      CASE(reports),  CASE(flushes),    CASE(messages),
	        CASE(suppresses), CASE(streams),     CASE(jams)};

	return run_case(cases, COUNT(cases), argc, argv);
}
