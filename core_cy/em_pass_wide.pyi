from core_cy.em_pass import EMPass as EMPass
