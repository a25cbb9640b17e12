// The board. The server decides and draws everything; these modules only carry it to the page.
import "./dialog.js";
import "./drag.js";
import "./filters.js";
import "./highlights.js";
import "./panels.js";
import "./polling.js";
