/**
 * Runs statements for a person, and prints their results. It knows nothing of flags.
 *
 * <p>Of ours, it may use diagnostic, jdbc.
 */
@NullMarked
package org.hornbridge.cli.output;

import org.jspecify.annotations.NullMarked;
