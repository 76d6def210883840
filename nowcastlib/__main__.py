from nowcastlib.cli import main

raise SystemExit(main())
