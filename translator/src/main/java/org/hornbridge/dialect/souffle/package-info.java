/**
 * Soufflé's language. The text is preprocessed and parsed, components are instantiated, and each
 * clause is split, scoped and typed. What is left is lowered to the common program.
 */
@NullMarked
package org.hornbridge.dialect.souffle;

import org.jspecify.annotations.NullMarked;
