from ui.navigation import main

main()
