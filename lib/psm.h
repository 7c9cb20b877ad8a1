/* libpsm: the OpenVMS print symbiont as a library. psm(3) is the guide to this header. */
#ifndef PSM_H
#define PSM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define PSM_PUBLIC __attribute__((visibility("default")))
#else
#define PSM_PUBLIC
#endif

/* What a module was built for. It changes only if a module built earlier could not work. */
#define PSM_INTERFACE_VERSION 1

/* A condition value: a success if its low bit is set. */
typedef uint32_t psm_status;

/* Names one call of a routine, for psm_report() and the other services below. */
typedef uint32_t psm_request;

enum {
	PSM_NORMAL = 1,
	PSM_FUNNOTSUP = 0x01068001,
	PSM_PENDING = 0x01068009,
	PSM_FLUSH = 0x01068011,
	PSM_EOF = 0x0106803A,
	PSM_INVVMSOSC = 0x01068042,
	PSM_MODNOTFND = 0x0106804A,
	PSM_OSCTOOLON = 0x0106805A,
	PSM_TOOMANYLEV = 0x01068062,
	PSM_INVITMCOD = 0x0106806C,

	/* From a format routine; VMS has neither. */
	PSM_DROP = 0x01069001, /* no output for this input */
	PSM_MORE = 0x01069009, /* take this output, then call again with the same input */

	/* Failures that VMS does not have, with the exit status that each gives. */
	PSM_USAGE = 0x01069202,     /* 64: a bad option or argument */
	PSM_BADDATA = 0x0106920A,   /* 65: damaged input */
	PSM_NOINPUT = 0x01069212,   /* 66: input that cannot be opened */
	PSM_MISSING = 0x0106922A,   /* 69: the feature's library is not installed */
	PSM_FAILED = 0x01069232,    /* 70: a routine failed */
	PSM_NOMEMORY = 0x0106923A,  /* 71 */
	PSM_NOCREATE = 0x0106924A,  /* 73: output that cannot be created */
	PSM_IOERROR = 0x01069252,   /* 74 */
	PSM_TRYAGAIN = 0x0106925A,  /* 75: the device is off or busy */
	PSM_STOPPED = 0x01069402,   /* 75: psm_signal() ended the job */
	PSM_CLOSED = 0x0106940A,    /* 74: the reader of the output has gone */
	PSM_NOREQUEST = 0x01069412, /* 70: the request is unknown, or was reported before */
};

static inline bool psm_ok(psm_status status)
{
	return (status & 1U) != 0;
}

/* Routine codes. All but the two filters, MAIN_FORMAT and OUTPUT are input routines. */
enum {
	PSM_K_PAGE_SETUP = 1,
	PSM_K_PAGE_HEADER = 2,
	PSM_K_LIBRARY_INPUT = 3,
	PSM_K_INPUT_FILTER = 4,
	PSM_K_MAIN_FORMAT = 5,
	PSM_K_OUTPUT_FILTER = 6,
	PSM_K_OUTPUT = 7,
	PSM_K_JOB_SETUP = 8,
	PSM_K_FORM_SETUP = 9,
	PSM_K_JOB_FLAG = 10,
	PSM_K_JOB_BURST = 11,
	PSM_K_FILE_SETUP = 12,
	PSM_K_FILE_FLAG = 13,
	PSM_K_FILE_BURST = 14,
	PSM_K_FILE_SETUP_2 = 15,
	PSM_K_MAIN_INPUT = 16,
	PSM_K_FILE_INFORMATION = 17,
	PSM_K_FILE_ERRORS = 18,
	PSM_K_FILE_TRAILER = 19,
	PSM_K_JOB_RESET = 20,
	PSM_K_JOB_TRAILER = 21,
	PSM_K_JOB_COMPLETION = 22,
};

/* Function codes. A routine answers PSM_FUNNOTSUP to any that it does not know. */
enum {
	PSM_K_CANCEL = 1,
	PSM_K_CLOSE = 2,
	PSM_K_FORMAT = 3,
	PSM_K_OPEN = 4,
	PSM_K_READ = 5,
	PSM_K_GET_KEY = 6,
	PSM_K_POSITION_TO_KEY = 7,
	PSM_K_REWIND = 8,
	PSM_K_WRITE = 9,
	PSM_K_WRITE_NOFORMAT = 10,

	/* The job controller's messages, which go to every routine. */
	PSM_K_PAUSE_TASK = 12,
	PSM_K_RESET_STREAM = 13,
	PSM_K_RESUME_TASK = 14,
	PSM_K_START_STREAM = 15,
	PSM_K_START_TASK = 16,
	PSM_K_STOP_TASK = 17,
	PSM_K_STOP_STREAM = 18,

	/* Not on VMS. */
	PSM_K_DRAIN = 101,    /* to a filter: give up what you have held back */
	PSM_K_PAGE = 102,     /* to an output routine: a page opens; funcarg holds PSM_PAGE_ bits */
	PSM_K_END_TASK = 103, /* to an output routine: funcarg holds PSM_END_OK, _SALVAGED or _FAILED */
	PSM_K_END_JOB = 104,  /* likewise, with the worst end of any task */
};

/* Carriage-control types, which an input routine returns from OPEN. */
enum {
	PSM_K_CC_INTERNAL = 1,
	PSM_K_CC_IMPLIED = 2,
	PSM_K_CC_FORTRAN = 3,
	PSM_K_CC_PRINT = 4,
	PSM_K_CC_ASA = 101,
	PSM_K_CC_MACHINE = 102,
	PSM_K_CC_SIEMENS = 103,
	PSM_K_CC_PRTCTL = 104,
};

/* The device status, which an output routine returns from OPEN. */
enum {
	PSM_DEVICE_LOWERCASE = 1,
	PSM_DEVICE_TERMINAL = 2,
	PSM_DEVICE_REMOTE = 4,
};

enum {
	PSM_PAGE_COUNTED = 1,    /* the line count made the page, not a form feed */
	PSM_PAGE_SEPARATION = 2, /* the page is not the file's */
	PSM_PAGE_ERROR = 4,      /* it tells the reader that the printout before it is incomplete */
};

enum {
	PSM_END_OK = 0,
	PSM_END_SALVAGED = 1,
	PSM_END_FAILED = 2,
};

/* Items of a task, for psm_read_item() and psm_read_number(). */
enum {
	PSM_ITEM_FILE_SPECIFICATION = 1,
	PSM_ITEM_JOB_NAME = 2,
	PSM_ITEM_USER_NAME = 3,
	PSM_ITEM_ACCOUNT_NAME = 4,
	PSM_ITEM_NOTE = 5,
	PSM_ITEM_PARAMETER_1 = 6,
	PSM_ITEM_PARAMETER_2 = 7,
	PSM_ITEM_PARAMETER_3 = 8,
	PSM_ITEM_PARAMETER_4 = 9,
	PSM_ITEM_PARAMETER_5 = 10,
	PSM_ITEM_PARAMETER_6 = 11,
	PSM_ITEM_PARAMETER_7 = 12,
	PSM_ITEM_PARAMETER_8 = 13,
	PSM_ITEM_QUEUE = 14,
	PSM_ITEM_DEVICE_NAME = 15,
	PSM_ITEM_DEVICE_STATUS = 16,
	PSM_ITEM_ENTRY_NUMBER = 17,
	PSM_ITEM_TIME_QUEUED = 18,
	PSM_ITEM_FILE_COPIES = 19,
	PSM_ITEM_JOB_COPIES = 20,
	PSM_ITEM_FILE_COUNT = 21,
	PSM_ITEM_JOB_COUNT = 22,
	PSM_ITEM_FIRST_PAGE = 23,
	PSM_ITEM_LAST_PAGE = 24,
	PSM_ITEM_FORM_NAME = 25,
	PSM_ITEM_FORM_LENGTH = 26,
	PSM_ITEM_FORM_WIDTH = 27,
	PSM_ITEM_TOP_MARGIN = 28,
	PSM_ITEM_BOTTOM_MARGIN = 29,
	PSM_ITEM_LEFT_MARGIN = 30,
	PSM_ITEM_RIGHT_MARGIN = 31,
	PSM_ITEM_FILE_SETUP_MODULES = 32,
	PSM_ITEM_FORM_SETUP_MODULES = 33,
	PSM_ITEM_PAGE_SETUP_MODULES = 34,
	PSM_ITEM_JOB_RESET_MODULES = 35,
	PSM_ITEM_LIBRARY_SPECIFICATION = 36,
	PSM_ITEM_PRINT_CONTROL = 37,
	PSM_ITEM_SEPARATION_CONTROL = 38,
	PSM_ITEM_REQUEST_CONTROL = 39,
	PSM_ITEM_CHECKPOINT_DATA = 40,
	PSM_ITEM_ACCOUNTING_DATA = 41,

	/* Not on VMS. */
	PSM_ITEM_MODULE_ARGUMENT = 101, /* what followed the colon in --module=FILE:ARGUMENT */
	PSM_ITEM_PAGE_NUMBER = 102,     /* of the file's current page */
	PSM_ITEM_MESSAGE = 103,         /* why the task failed or was salvaged */
	PSM_ITEM_INFORMATION = 104,     /* what psm_inform() was given */
};

/* The bits of PRINT_CONTROL, SEPARATION_CONTROL and REQUEST_CONTROL. */
enum {
	PSM_PRINT_DOUBLE_SPACE = 1,
	PSM_PRINT_PAGE_HEADER = 2,
	PSM_PRINT_PAGINATE = 4,
	PSM_PRINT_PASSALL = 8,
	PSM_PRINT_TRUNCATE = 16,
	PSM_PRINT_WRAP = 32,

	PSM_SEPARATE_FILE_FLAG = 1,
	PSM_SEPARATE_FILE_BURST = 2,
	PSM_SEPARATE_FILE_TRAILER = 4,
	PSM_SEPARATE_JOB_FLAG = 8,
	PSM_SEPARATE_JOB_BURST = 16,
	PSM_SEPARATE_JOB_TRAILER = 32,

	PSM_REQUEST_RESTARTING = 1,
	PSM_REQUEST_TOP_OF_FILE = 2,
	PSM_REQUEST_ALIGNMENT_MASK = 4,
};

/* What ACCOUNTING_DATA describes: the stream's totals so far. */
struct psm_accounting {
	uint64_t pages;
	uint64_t writes;
	uint64_t reads;
	uint64_t cpu_microseconds;
};

/*
 * A string. To return one, a routine points data at memory that lasts until its next call, or calls psm_copy().
 * storage belongs to the symbiont.
 */
struct psm_descriptor {
	const char *data;
	size_t length;
	void *storage;
};

/* What goes before and after a record: a character, so many times. Character 0 is CR LF. */
struct psm_vector {
	uint8_t lead_count;
	uint8_t lead_char;
	uint8_t trail_count;
	uint8_t trail_char;
};

/* An input or output routine. */
typedef psm_status psm_routine(psm_request request, void *work_area, uint32_t func, struct psm_descriptor *funcdesc,
                               uint32_t *funcarg);

/* An input or output filter. */
typedef psm_status psm_format_routine(psm_request request, void *work_area, uint32_t func,
                                      const struct psm_descriptor *input, const struct psm_vector *input_vector,
                                      struct psm_descriptor *output, struct psm_vector *output_vector);

/* A set of options and routines, with which jobs are run. */
struct psm_symbiont;

/* Returns NULL if there is no memory. */
PSM_PUBLIC struct psm_symbiont *psm_create(void);
PSM_PUBLIC void psm_destroy(struct psm_symbiont *symbiont);

/* Sets an option of psm-print(1) by its long name, without the dashes. value is NULL for a switch. */
PSM_PUBLIC psm_status psm_set(struct psm_symbiont *symbiont, const char *name, const char *value);

/* Puts a routine in place of the built-in one. Filters replace nothing: they run in the order given. */
PSM_PUBLIC psm_status psm_replace(struct psm_symbiont *symbiont, uint32_t code, psm_routine *routine);
PSM_PUBLIC psm_status psm_replace_filter(struct psm_symbiont *symbiont, uint32_t code, psm_format_routine *routine);

/* In C, psm_replace() takes either kind of routine, as PSM$REPLACE does. */
#if !defined(__cplusplus) && defined(__STDC_VERSION__) && __STDC_VERSION__ >= 201112L
#define psm_replace(symbiont, code, routine)                                                                       \
	_Generic((routine), psm_format_routine *                                                                   \
	         : psm_replace_filter, default                                                                     \
	         : psm_replace)(symbiont, code, routine)
#endif

/*
 * Prints files, a list that ends with NULL, as one job, and returns the first failure or PSM_NORMAL. Zero gives the
 * default for each number: one stream, 64 KiB to a write, no work area, three pending writes.
 */
PSM_PUBLIC psm_status psm_print(struct psm_symbiont *symbiont, const char *const *files, uint32_t streams,
                                size_t buffer_size, size_t work_size, uint32_t max_pending);

/* Gives the caller's routines, the program's or a module's, a pointer that psm_pointer() returns to them. */
PSM_PUBLIC void psm_set_pointer(struct psm_symbiont *symbiont, void *pointer);

/* Sends PAUSE_TASK, RESUME_TASK, STOP_TASK or RESET_STREAM to the running job. Safe in a signal handler. */
PSM_PUBLIC psm_status psm_signal(struct psm_symbiont *symbiont, uint32_t message);

enum psm_severity {
	PSM_SEVERITY_ERROR,
	PSM_SEVERITY_WARNING,
	PSM_SEVERITY_DETAIL,
};

/* The library never prints. text is one line with no control characters; calls never overlap. */
typedef void psm_message_handler(void *argument, enum psm_severity severity, const char *text);
PSM_PUBLIC void psm_on_message(struct psm_symbiont *symbiont, psm_message_handler *handler, void *argument);

/* The text of the first error in the latest psm_set(), psm_replace() or psm_print(). */
PSM_PUBLIC const char *psm_error(const struct psm_symbiont *symbiont);

/* The sysexits.h value that the tools give for a status. */
PSM_PUBLIC int psm_exit_status(psm_status status);

/* Completes a READ or write that returns, or is about to return, PSM_PENDING. Any thread may call it. */
PSM_PUBLIC psm_status psm_report(psm_request request, psm_status status);

/* Gives an item as text that ends in a NUL, a number in decimal. It lasts until the routine returns. */
PSM_PUBLIC psm_status psm_read_item(psm_request request, uint32_t item, struct psm_descriptor *value);
PSM_PUBLIC psm_status psm_read_number(psm_request request, uint32_t item, uint64_t *value);

/* From an input routine or input filter: sends library modules, "NAME,NAME", before the next record. */
PSM_PUBLIC psm_status psm_include_modules(psm_request request, const char *names);

PSM_PUBLIC void *psm_pointer(psm_request request);

/* From the OPEN of a MAIN_INPUT routine: the encoding of the records that it will give. */
PSM_PUBLIC psm_status psm_set_encoding(psm_request request, const char *name);

/* Leaves a message for the reader, which FILE_INFORMATION prints after the file. */
PSM_PUBLIC psm_status psm_inform(psm_request request, const char *text);

/* Gives the words for a failure that the routine is about to return, and returns status. */
PSM_PUBLIC psm_status psm_fail(psm_request request, psm_status status, const char *text);

/* Copy text into, or on to the end of, a descriptor that the symbiont gave for a result. */
PSM_PUBLIC psm_status psm_copy(struct psm_descriptor *descriptor, const void *data, size_t length);
PSM_PUBLIC psm_status psm_append(struct psm_descriptor *descriptor, const void *data, size_t length);

/* What a shared object exports, as psm_module, for --module. start calls psm_replace(); argument is never NULL. */
struct psm_module {
	uint32_t interface_version;
	size_t work_size;
	psm_status (*start)(struct psm_symbiont *symbiont, const char *argument);
};

extern PSM_PUBLIC const struct psm_module psm_module;

#define PSM_MODULE(start, work_size)                                                                               \
	const struct psm_module psm_module = {PSM_INTERFACE_VERSION, (work_size), (start)}

#ifdef __cplusplus
}
#endif

#endif
