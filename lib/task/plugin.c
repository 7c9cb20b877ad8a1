#include "task/plugin.h"

#include <dlfcn.h>
#include <unistd.h>

static const char anchor = 0;

/* The file that holds this code: the shared library, or the program that it is linked into. */
static bool find_library(char *path, size_t size)
{
	Dl_info info;

	if (dladdr(&anchor, &info) == 0 || !info.dli_fname || !strchr(info.dli_fname, '/'))
		return false;
	print_text(path, size, "%s", info.dli_fname);
	return true;
}

static bool find_program(char *path, size_t size)
{
	const ssize_t length = readlink("/proc/self/exe", path, size - 1);

	path[length > 0 ? length : 0] = '\0';
	return length > 0;
}

static bool find_installed(char *path, size_t size)
{
	print_text(path, size, "%s/", PSM_LIBDIR);
	return true;
}

const void *plugin_load(struct context *context, const char *name)
{
	static const struct {
		bool (*find)(char *path, size_t size);
		const char *way;
	} places[] = {
	        {find_program, "../lib/"}, {find_library, ""}, {find_library, "../lib/"}, {find_installed, ""}};
	char origin[NAME_LIMIT];
	char path[NAME_LIMIT];

	for (size_t i = 0; i < COUNT(places); i++) {
		if (!places[i].find(origin, sizeof origin))
			continue;
		print_text(path, sizeof path, "%.*s%spsm/%s/%s.so", (int)(base_name(origin) - origin), origin,
		           places[i].way, PSM_VERSION, name);
		if (access(path, F_OK) != 0)
			continue;
		void *const plugin = dlopen(path, RTLD_NOW | RTLD_LOCAL);

		if (plugin)
			return dlsym(plugin, "psm_plugin");
		task_detail(context, "%s", dlerror());
	}
	return NULL;
}
