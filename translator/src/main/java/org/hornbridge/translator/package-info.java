/**
 * The translator's front door: program text in, algebra out.
 *
 * <p>Of ours, it may use algebra, catalog, check, diagnostic, dialect, lower, program, rewrite,
 * value.
 */
@NullMarked
package org.hornbridge.translator;

import org.jspecify.annotations.NullMarked;
