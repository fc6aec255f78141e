/**
 * Joins a program with the stored rule sets that it names. It works on programs alone.
 *
 * <p>Of ours, it may use catalog, diagnostic, program.
 */
@NullMarked
package org.hornbridge.link;

import org.jspecify.annotations.NullMarked;
