/**
 * Scalar and aggregate functions: how each is typed and what it computes. A front end picks the
 * ones that give its dialect's meaning.
 */
@NullMarked
package org.hornbridge.function;

import org.jspecify.annotations.NullMarked;
