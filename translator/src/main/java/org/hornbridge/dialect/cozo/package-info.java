/**
 * The front end of CozoScript. Values are dynamically typed, so atoms match on both type and value,
 * and a column may mix types.
 */
@NullMarked
package org.hornbridge.dialect.cozo;

import org.jspecify.annotations.NullMarked;
