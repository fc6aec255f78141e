/**
 * The one immutable program that every dialect parses to. Names are not resolved yet, but functions
 * are: choosing them is how a front end gives its dialect's meaning.
 */
@NullMarked
package org.hornbridge.program;

import org.jspecify.annotations.NullMarked;
