/**
 * The front end of Soufflé. The text is preprocessed and parsed, components are instantiated, and
 * each clause is normalised and typed. The result is lowered to the common program model.
 */
@NullMarked
package org.hornbridge.dialect.souffle;

import org.jspecify.annotations.NullMarked;
