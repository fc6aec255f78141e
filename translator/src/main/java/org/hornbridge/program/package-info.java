/**
 * The one immutable program that every dialect parses to. Names are not resolved yet, but functions
 * are: choosing them is how a front end gives its dialect's meaning.
 *
 * <p>Of ours, it may use catalog, diagnostic, files, function, value.
 */
@NullMarked
package org.hornbridge.program;

import org.jspecify.annotations.NullMarked;
