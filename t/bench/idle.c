/* An exit that accepts every record. */
#include <ex090.h>

void ex090(struct ex090_parameters *parameters)
{
	(void)parameters;
}
