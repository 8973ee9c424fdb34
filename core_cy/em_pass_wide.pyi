from core_cy.em_pass import Pass as Pass
