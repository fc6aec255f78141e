/** What the planner and the driver need from a database. A backend module implements it. */
@NullMarked
package org.hornbridge.backend;

import org.jspecify.annotations.NullMarked;
