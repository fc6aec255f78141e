/**
 * The relational algebra that programs are lowered to and engines execute: Calcite's operators, and
 * a few of our own. It does not depend on rules or dialects.
 */
@NullMarked
package org.hornbridge.algebra;

import org.jspecify.annotations.NullMarked;
