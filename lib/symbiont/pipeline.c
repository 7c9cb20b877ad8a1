#include "symbiont/pipeline.h"

#include <stdlib.h>

/* Puts a stage, if it is wanted and there is one, where a link leads. Returns the link after it. */
static struct stage **join(struct stage **link, struct stage *stage, bool wanted)
{
	if (!wanted || !stage)
		return link;
	*link = stage;
	return &stage->next;
}

/* A line's place does not pass through a command or a user's filter, so it is written before the first of those. */
static struct stage **join_input_filters(struct pipeline *pipeline, struct stage **link)
{
	bool unlabelled = pipeline->place_counter && pipeline->place_writer;
	bool has_closer = unlabelled;

	link = join(link, (struct stage *)pipeline->string_closer, unlabelled);
	link = join(link, (struct stage *)pipeline->place_counter, unlabelled);
	for (const struct filter_place *place = pipeline->filters;
	     place < pipeline->filters + pipeline->filter_count; place++) {
		const bool foreign =
		        place->on_records && (!place->pages.filter || place->pages.filter->kind == &exec_filter);

		link = join(link, (struct stage *)pipeline->place_writer, unlabelled && foreign);
		link = join(link, (struct stage *)pipeline->string_closer,
		            place->on_records && !foreign && !has_closer);
		link = join(link, place->on_records, true);
		has_closer |= place->on_records && !foreign;
		unlabelled &= !foreign;
	}
	return join(link, (struct stage *)pipeline->place_writer, unlabelled);
}

/* A table matches the patterns for its rows itself. */
static bool uses_document_fields(const struct output_settings *output)
{
	return output->fields[0] && (output->name_template || output->after || output->log);
}

void pipeline_join(struct pipeline *pipeline, enum formatting formatting)
{
	const struct settings *const settings = pipeline->settings;
	const bool spools_out = spoolout_is_needed(&settings->exit);
	const bool formatted = formatting == FORMATTING_DONE;
	struct stage **link = &pipeline->records;

	link = join(link, &pipeline->spoolout.stage, spools_out);
	link = join(link, &pipeline->marker.stage, true);
	link = join(link, &pipeline->decoder.stage, true);
	link = join(link, &pipeline->spoolout.spacing, spools_out);
	struct stage **const decoded = link;

	if (!formatted && !pipeline->stages.no_input_filters)
		link = join_input_filters(pipeline, link);
	struct stage **const filtered = link;

	link = join(link, &pipeline->formatter.stage, formatting == FORMATTING_HERE);
	struct stage **const pages = link;

	/* Our own filters work on pages only where they have had no records. */
	for (size_t i = 0; i < pipeline->filter_count && !pipeline->stages.no_output_filters; i++)
		link = join(link, pipeline->filters[i].on_pages,
		            pipeline->filters[i].on_records ? formatted : formatting != FORMATTING_LATER);
	link = join(link, &pipeline->page_selector.stage,
	            settings->split.page_pattern && formatting != FORMATTING_LATER);
	link = join(link, &pipeline->splitter.stage, splits(settings));
	link = join(link, &pipeline->field_finder.stage,
	            uses_document_fields(&settings->output) && formatting != FORMATTING_LATER);
	link = join(link, &pipeline->mask.stage, settings->control.mask);
	join(link, &pipeline->output.stage, true);

	pipeline->formatting = formatting;
	pipeline->decoded = *decoded;
	pipeline->filtered = *filtered;
	pipeline->pages = *pages;
	/* Even where it is left out, the main format ends the page of a task before. */
	pipeline->formatter.stage.next = formatting == FORMATTING_HERE ? *pages
	                                 : splits(settings)            ? &pipeline->splitter.stage
	                                                               : &pipeline->output.stage;
	pipeline->caller->facts.page =
	        formatting == FORMATTING_HERE ? &pipeline->formatter.paper.page : &pipeline->output.page;
}

static psm_status run_page_routine(void *input, uint32_t code)
{
	return input_run(input, code);
}

bool pipeline_init(struct pipeline *pipeline, struct caller *caller, struct catalog *catalog,
                   const struct print_request *request)
{
	struct context *const context = caller->context;
	const struct settings *const settings = request->settings;

	pipeline->context = context;
	pipeline->caller = caller;
	pipeline->settings = settings;
	pipeline->stages = request->stages;
	input_init(&pipeline->input, caller, catalog, &pipeline->formatter);
	input_init(&pipeline->page_input, caller, catalog, &pipeline->formatter);
	spoolout_init(&pipeline->spoolout, context, &settings->exit);
	marker_init(&pipeline->marker, context);
	decoder_init(&pipeline->decoder, context, &settings->input.tape, NULL);
	splitter_init(&pipeline->splitter, context, &settings->split);
	page_selector_init(&pipeline->page_selector, context);
	field_finder_init(&pipeline->field_finder, context);
	mask_init(&pipeline->mask, context);
	output_init(&pipeline->output, context, request->guard,
	            !settings->control.checkpoint ? STOPS_AT_NO_FAULT
	            : request->keeps_checkpoint   ? STOPS_AT_ANY_FILE_FAULT
	                                          : STOPS_AT_DEVICE_FAULT);
	pipeline->filters = calloc(caller->routines.count + 1, sizeof *pipeline->filters);
	if (!formatter_init(&pipeline->formatter, context, &settings->format,
	                    (struct page_routines){run_page_routine, &pipeline->page_input}) ||
	    !pipeline->filters)
		return false;
	pipeline_join(pipeline, FORMATTING_LATER);
	return true;
}

psm_status pipeline_make_filters(struct pipeline *pipeline)
{
	const struct routines routines = pipeline->caller->routines;
	struct context *const context = pipeline->context;
	char error[256];

	if (!(pipeline->string_closer = filter_create(&string_closer_filter, NULL, context, error, sizeof error)))
		return out_of_memory(context);
	if (pipeline->settings->number) {
		pipeline->place_counter = filter_create(&place_counter_filter, NULL, context, error, sizeof error);
		pipeline->place_writer = filter_create(&place_writer_filter, NULL, context, error, sizeof error);
		if (!pipeline->place_counter || !pipeline->place_writer ||
		    !place_counter_open(pipeline->place_counter, &pipeline->settings->format))
			return out_of_memory(context);
	}
	for (const struct routine *routine = routines.all; pipeline->filter_count < routines.count; routine++) {
		struct filter_place *const place = &pipeline->filters[pipeline->filter_count++];
		struct filter *const filter =
		        routine->built_in
		                ? filter_create(routine->built_in, routine->argument, context, error, sizeof error)
		                : NULL;

		if (filter) {
			page_filter_init(&place->pages, filter);
			place->on_records = &filter->stage;
			place->on_pages = &place->pages.stage;
		} else if (routine->built_in) {
			return job_fail(context, PSM_NOMEMORY, "%s", error);
		} else if (routine->filter) {
			place->user = (struct user_filter){
			        {&user_filter_kind, .self = &place->user}, pipeline->caller, .routine = routine};
			*(routine->code == PSM_K_INPUT_FILTER ? &place->on_records : &place->on_pages) =
			        &place->user.stage;
		}
	}
	return PSM_NORMAL;
}

void pipeline_close(struct pipeline *pipeline)
{
	for (size_t i = 0; i < pipeline->filter_count; i++) {
		stage_close(pipeline->filters[i].on_pages);
		stage_close(pipeline->filters[i].on_records);
	}
	free(pipeline->filters);
	input_free(&pipeline->input);
	input_free(&pipeline->page_input);
	stage_close(&pipeline->spoolout.stage);
	stage_close(&pipeline->marker.stage);
	stage_close(&pipeline->decoder.stage);
	stage_close(&pipeline->formatter.stage);
	stage_close((struct stage *)pipeline->string_closer);
	stage_close((struct stage *)pipeline->place_counter);
	stage_close((struct stage *)pipeline->place_writer);
	stage_close(&pipeline->splitter.stage);
	stage_close(&pipeline->page_selector.stage);
	stage_close(&pipeline->field_finder.stage);
	stage_close(&pipeline->mask.stage);
}
