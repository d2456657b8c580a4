from damstat.cli import main

raise SystemExit(main())
