/* Where documents go. The writer sends a device the bytes of each. */
#ifndef DEVICE_DEVICE_H
#define DEVICE_DEVICE_H

#include "base/staged.h"
#include "device/splice.h"
#include "device/used_files.h"
#include "render/output_type.h"

struct address {
	char host[256];
	char port[8];
	char path[256];
};

/* What the caller of a job asks of its output, besides the options. All zeros is what psm-print asks. */
struct output_plan {
	const char *stem; /* in the output directory, the name to use in place of the input's */
	bool syncs_names; /* a committed file must outlast a power cut, since its input is moved away next */
	bool is_swept;    /* the caller removes the temporary files that killed processes have left */
	/*
	 * Takes each committed file, in place of --after. Unless logged is empty, the caller writes the file's line
	 * in the log, with those members, once the command has run. False, with errno set, if it cannot.
	 */
	bool (*defer_after)(void *self, const char *path, struct cursor variables, struct cursor logged);
	void *self;
	/* Is called if the job starts from its first document, and takes back what an earlier run has deferred. */
	bool (*undo_deferred)(void *self);

	double idle; /* the engine sets this */
};

struct device {
	struct context *context;
	const struct output_settings *options;
	const struct output_plan *plan;
	const struct document_facts *facts;
	const struct document_progress *progress;
	struct used_files *used_files;
	const struct device_kind *kind;
	const char *name;
	uint32_t status;
	int fd;
	bool owns_fd;
	bool is_socket, is_pipe;
	bool talks;                     /* what it sends is read and thrown away, or it would stop taking the job */
	uint64_t written, accepted;     /* of this document */
	const struct output_type *type; /* likewise */
	int64_t time;                   /* that its file is to have, or 0 */
	bool named;                     /* the path of the next document has been chosen */
	bool unseen;                    /* what is there has not been looked up */
	uint32_t uses;                  /* of that path by this job, where it is numbered as it is committed */
	struct splice_memory splice;
	struct staged_file staged;
	struct address address;
	struct buffer variables; /* for --after, as shell_spawn() takes them */
	bool is_repeat;          /* the document is a further copy of one that --after has had */
	struct receipt receipt;
	char after_fault[ITEM_LIMIT];
	char path[NAME_LIMIT];
	char found_empty[NAME_LIMIT + 1]; /* the latest directory that had nothing in it before this job */
	char title[NAME_LIMIT];           /* the name of the document's first file */
	char job[ITEM_LIMIT], user[ITEM_LIMIT];
};

/* Any function may be NULL. What is written goes to the device's fd. */
struct device_kind {
	uint32_t status;                             /* the bits that every device of the kind has */
	const char *(*parse)(struct device *device); /* returns NULL, or what is wrong with its name */
	psm_status (*open)(struct device *device);   /* adds the other status bits */
	psm_status (*begin_task)(struct device *device);
	psm_status (*begin)(struct device *device);
	psm_status (*skip)(struct device *device); /* a document that an earlier run has written */
	bool (*is_there)(struct device *device);   /* a file has the name of the next document */
	psm_status (*commit)(struct device *device);
};

extern const struct device_kind standard_output, device_file, output_file, output_directory, socket_printer,
        lpd_printer, cups_printer;

/* Chooses the kind from the options. */
psm_status device_open(struct device *device, struct output *output, const struct output_settings *options,
                       const struct output_plan *plan, struct used_files *used_files);
/* Returns NULL, or what is wrong with the way in which the device is named. Nothing is opened. */
const char *device_name_fault(const struct output_settings *options);
/* Calls one of the kind's functions, if it has that one. */
psm_status device_step(psm_status (*function)(struct device *device), struct device *device);
/* A document of an output type begins. */
psm_status device_begin(struct device *device, const struct output_type *type);
/* Both write all of the bytes. The second empties the buffer, and may give it other memory. */
psm_status device_write(void *self, struct cursor bytes);
psm_status device_take(void *self, struct buffer *bytes);
/* Closes the descriptor of a document that is whole. */
psm_status device_close_fd(struct device *device);
/* Lets go of the document, unless it has been committed. */
void device_discard(struct device *device);
/* How many bytes of the document the device has taken. */
uint64_t device_accepted(struct device *device);

/* As messages and an output routine's OPEN have it. */
const char *device_name(const struct output_settings *options);

/* The bits of a --device's status that decide the type of output, which are known before it is opened. */
uint32_t device_type_status(const struct output_settings *options);

/* The queue that a printer's URI names, or "". */
const char *device_queue(const struct output_settings *options);

/* Fails with a message that names the device. Unless each file is a document, no later task can run. */
psm_status device_fail(struct device *device, psm_status status, const char *format, ...) PRINTF_LIKE(3, 4);

void device_warn(struct device *device, const char *text);
/* Fails with PSM_TRYAGAIN for a connection that is lost, as errno says, or for a printer that has stalled. */
psm_status device_lost(struct device *device);
/* Waits for poll events for as long as --timeout allows. PSM_TRYAGAIN, with no message, when time is up. */
psm_status device_wait(struct device *device, int fd, short events);

/* How many bytes the system still holds for a socket, a pipe or a terminal line, or UNACCEPTED_UNKNOWN. */
uint64_t device_unaccepted(const struct device *device, int fd);
#define UNACCEPTED_UNKNOWN UINT64_MAX

/*
 * Writes all of the bytes. With memory, which they are in, they are spliced into the pipe instead of being copied.
 * A failure that the caller has to word gives PSM_IOERROR or PSM_TRYAGAIN, with errno set.
 */
psm_status device_send(struct device *device, int fd, struct cursor bytes, uint64_t *count,
                       struct splice_memory *memory);

/* The seconds before another try double, up to a minute. */
static inline int64_t next_pause(int64_t pause)
{
	return pause < 30 ? pause * 2 : 60;
}

/* Calls attempt again, after a pause, while it gives PSM_TRYAGAIN and --retry allows. attempt writes why it has
 * failed. */
psm_status device_retry(struct device *device,
                        psm_status (*attempt)(struct device *device, char *why, size_t size));

/* For a printer that wants a whole document: keeps it in a file with no name. */
psm_status device_spool(struct device *device);

/* The documents of an endless input replace nothing, whatever --if-exists says. */
static inline uint32_t device_if_exists(const struct device *device)
{
	return device->context->task.file.endless ? EXISTS_NUMBER : device->options->if_exists;
}

/* Opens the file of the device's path. What is there and is no regular file is written through. */
psm_status file_begin(struct device *device, bool follows_link);
/* Opens a file in a directory, to be committed under whatever the device's path is by then. */
psm_status file_begin_unnamed(struct device *device, const char *directory);
psm_status file_refuse_link(struct device *device);
psm_status file_commit(struct device *device);
/* Whether a file that the job must leave alone has the device's path. */
bool file_is_there(struct device *device);

/* Reads the device's name, SCHEME://HOST[:PORT][/PATH], into its address. An IPv6 host is in brackets. */
bool network_parse(struct device *device, const char *usual_port);

/* Gives a socket that does not block, or writes why there is none. A reserved port is used if asked for and
 * allowed. */
psm_status network_connect(struct device *device, bool reserved, int *fd, char *why, size_t size);

#endif
