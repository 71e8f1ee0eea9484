// The copy of the command line that the extension carries. VS Code runs it with its own Node.
import "../../../lib/cli/start.ts";

// A hook or an editor that git starts must not inherit what makes VS Code's program act as Node.
delete process.env.ELECTRON_RUN_AS_NODE;
