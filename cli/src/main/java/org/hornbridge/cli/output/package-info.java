/** Runs statements for a person, and prints their results. It knows nothing of flags. */
@NullMarked
package org.hornbridge.cli.output;

import org.jspecify.annotations.NullMarked;
