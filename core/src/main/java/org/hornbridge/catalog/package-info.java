/** What the translator knows of a backend's tables. */
@NullMarked
package org.hornbridge.catalog;

import org.jspecify.annotations.NullMarked;
