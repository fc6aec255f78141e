/**
 * What a program becomes, and all that an engine sees: Calcite's relational algebra, with a few
 * operators of our own. Knows nothing of rules or dialects.
 */
@NullMarked
package org.hornbridge.algebra;

import org.jspecify.annotations.NullMarked;
